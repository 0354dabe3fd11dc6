/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sockets between the air and the emulated radios. Nothing here waits for any one radio. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier): for ppoll and accept4 */
#define _GNU_SOURCE
#include "air/real_time.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    CLIENTS = 2 * AIR_RADIOS,
    UNNAMED = -1,
    /* Packets from or to one radio before the others have their turn. */
    TURN = 256,
    NAME_SIZE = 24,
    SOCKET_TYPE = SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC,
};
/* Wake-ups cost more than the samples do, so at a high rate they come no closer than this. */
static const long double SHORTEST_SLEEP = 250e-6L;

typedef struct {
    int socket; /* -1 if there is none */
    int radio;
    bool has_packet; /* that the socket had no room for */
    wire_packet packet;
} client;

struct coopdsm_air_server {
    arena memory;
    real_time_air timeline;
    int socket;
    struct sockaddr_un address;
    bool owns_path;
    client clients[CLIENTS];
    wire_packet incoming;
};

static coopdsm_status socket_failure(const char* path)
{
    return FAIL(COOPDSM_ERROR_FILE, "socket: %s: %s", path, strerror(errno));
}

/* A server that was killed leaves its socket behind. */
static coopdsm_status clear_path(const struct sockaddr_un* address)
{
    struct stat status;
    if (lstat(address->sun_path, &status) != 0)
        return COOPDSM_OK;
    if (!S_ISSOCK(status.st_mode))
        return INVALID("socket: %s exists, and is not a socket", address->sun_path);
    const int probe = socket(AF_UNIX, SOCKET_TYPE, 0);
    if (probe < 0)
        return socket_failure(address->sun_path);
    const bool is_stale = connect(probe, (const struct sockaddr*)address, sizeof *address) != 0 &&
                          errno == ECONNREFUSED;
    close(probe);
    if (!is_stale)
        return INVALID("socket: another program is serving %s", address->sun_path);
    return unlink(address->sun_path) == 0 ? COOPDSM_OK : socket_failure(address->sun_path);
}

static coopdsm_status init(coopdsm_air_server* server, coopdsm_air* air, const char* path,
                           double rate)
{
    server->socket = -1;
    for (int i = 0; i < CLIENTS; i++)
        server->clients[i].socket = -1;
    if (!(rate >= 1e3 && rate <= 1e8))
        return INVALID("rate: must be from 1e3 to 1e8, not %g", rate);
    if (!*path || strlen(path) >= sizeof server->address.sun_path)
        return INVALID("socket: its path must have from 1 to %zu bytes",
                       sizeof server->address.sun_path - 1);
    server->address.sun_family = AF_UNIX;
    memcpy(server->address.sun_path, path, strlen(path));
    TRY(real_time_start(&server->timeline, air, rate));
    TRY(clear_path(&server->address));
    server->socket = socket(AF_UNIX, SOCKET_TYPE, 0);
    server->owns_path =
        server->socket >= 0 &&
        bind(server->socket, (const struct sockaddr*)&server->address, sizeof server->address) == 0;
    return server->owns_path && listen(server->socket, CLIENTS) == 0 ? COOPDSM_OK
                                                                     : socket_failure(path);
}

coopdsm_status coopdsm_air_server_create(coopdsm_air* air, const char* path, double rate,
                                         coopdsm_air_server** server)
{
    REQUIRE(server);
    *server = NULL;
    REQUIRE(air);
    REQUIRE(path);
    coopdsm_air_server* made = arena_create_owner(sizeof *made);
    if (!made)
        return OUT_OF_MEMORY();
    const coopdsm_status status = init(made, air, path, rate);
    if (status == COOPDSM_OK)
        *server = made;
    else
        coopdsm_air_server_destroy(made);
    return status;
}

static void hang_up(coopdsm_air_server* server, client* peer)
{
    if (peer->socket < 0)
        return;
    close(peer->socket);
    peer->socket = -1;
    if (peer->radio != UNNAMED)
        server->timeline.listeners[peer->radio].listening = false;
}

void coopdsm_air_server_destroy(coopdsm_air_server* server)
{
    if (!server)
        return;
    for (int i = 0; i < CLIENTS; i++)
        hang_up(server, &server->clients[i]);
    if (server->owns_path)
        unlink(server->address.sun_path);
    if (server->socket >= 0)
        close(server->socket);
    arena_release(&server->memory);
}

int coopdsm_air_server_has(const coopdsm_air_server* server, int node)
{
    for (int i = 0; node >= COOPDSM_DESTINATION && i < CLIENTS; i++)
        if (server->clients[i].socket >= 0 && server->clients[i].radio == air_index(node))
            return node < server->timeline.air->senders;
    return 0;
}

/* The node of that name, or else a refusal that lists the names. */
static int find_node(const coopdsm_air* air, const char* wanted, wire_welcome* welcome)
{
    char names[AIR_RADIOS * NAME_SIZE] = "";
    for (int node = 0; node < air->senders; node++) {
        char name[NAME_SIZE] = "source";
        if (air->two_users || node > 0)
            snprintf(name, sizeof name, air->two_users ? "user%d" : "relay%d", node);
        if (strcasecmp(name, wanted) == 0)
            return node;
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s, ", name);
    }
    if (strcasecmp("destination", wanted) != 0)
        snprintf(welcome->refusal, sizeof welcome->refusal,
                 "node: '%.27s' is not one of this air's: %.60sdestination", wanted, names);
    return COOPDSM_DESTINATION;
}

static void greet(coopdsm_air_server* server, client* peer, const wire_hello* hello)
{
    const coopdsm_air* air = server->timeline.air;
    wire_welcome welcome = {.version = WIRE_VERSION, .rate = server->timeline.rate};
    const int node = find_node(air, hello->node, &welcome);
    if (hello->version != WIRE_VERSION)
        snprintf(welcome.refusal, sizeof welcome.refusal,
                 "air: it is served by another release of gr-coopdsm");
    else if (!welcome.refusal[0] && coopdsm_air_server_has(server, node))
        snprintf(welcome.refusal, sizeof welcome.refusal,
                 "node: another process has the radio of %s", hello->node);
    const air_radio* radio = &air->radios[air_index(node)];
    welcome.clock_rate = radio->clock_rate;
    welcome.inputs = (uint32_t)radio->inputs;
    welcome.outputs = air_can_send(air, air_index(node)) ? (uint32_t)air->nt : 0;
    if (send(peer->socket, &welcome, sizeof welcome, MSG_NOSIGNAL) < 0 || welcome.refusal[0])
        hang_up(server, peer);
    else
        peer->radio = air_index(node);
}

static bool must_wait(void)
{
    return errno == EAGAIN || errno == EINTR;
}

static void read_from(coopdsm_air_server* server, client* peer, long double now)
{
    for (int turn = 0; turn < TURN && peer->socket >= 0 && peer->radio != UNNAMED; turn++) {
        const ssize_t size = recv(peer->socket, &server->incoming, sizeof server->incoming, 0);
        /* A radio that closes with samples unread gives this error first, and its packets after. */
        if (size < 0 && errno == ECONNRESET)
            continue;
        if (size < 0 && must_wait())
            return;
        if (size <= 0 ||
            !real_time_obey(&server->timeline, peer->radio, &server->incoming, (size_t)size, now))
            hang_up(server, peer);
    }
}

static void read_from_all(coopdsm_air_server* server, long double now)
{
    for (int i = 0; i < CLIENTS; i++)
        read_from(server, &server->clients[i], now);
}

static void read_hello(coopdsm_air_server* server, client* peer, long double now)
{
    if (peer->socket < 0 || peer->radio != UNNAMED)
        return;
    wire_hello hello = {0};
    const ssize_t size = recv(peer->socket, &hello, sizeof hello, 0);
    if (size > 0) {
        /* Whoever had this radio before may have closed it only a moment ago. */
        read_from_all(server, now);
        hello.node[sizeof hello.node - 1] = '\0';
        greet(server, peer, &hello);
    } else if (size == 0 || !must_wait()) {
        hang_up(server, peer);
    }
}

static bool is_listening(const coopdsm_air_server* server, const client* peer)
{
    return peer->socket >= 0 && peer->radio != UNNAMED &&
           server->timeline.listeners[peer->radio].listening;
}

static void write_to(coopdsm_air_server* server, client* peer, long double now)
{
    for (int turn = 0; turn < TURN && is_listening(server, peer); turn++) {
        if (!peer->has_packet &&
            !real_time_receive(&server->timeline, peer->radio, now, &peer->packet))
            return;
        peer->has_packet =
            send(peer->socket, &peer->packet, wire_size(&peer->packet.header), MSG_NOSIGNAL) < 0;
        if (peer->has_packet)
            return; /* if the radio has gone, reading finds that out */
    }
}

static void accept_one(coopdsm_air_server* server)
{
    const int socket = accept4(server->socket, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0)
        return;
    for (int i = 0; i < CLIENTS; i++) {
        client* peer = &server->clients[i];
        if (peer->socket < 0) {
            peer->socket = socket;
            peer->radio = UNNAMED;
            peer->has_packet = false;
            return;
        }
    }
    close(socket);
}

/* Sleeps until a socket is ready or a packet is due. Returns whether a radio wants to connect. */
static bool await_work(const coopdsm_air_server* server, long double until)
{
    struct pollfd watched[CLIENTS + 1] = {[CLIENTS] = {.fd = server->socket, .events = POLLIN}};
    for (int i = 0; i < CLIENTS; i++) {
        const client* peer = &server->clients[i];
        watched[i] = (struct pollfd){.fd = peer->socket, .events = POLLIN};
        if (is_listening(server, peer) && peer->has_packet)
            watched[i].events |= POLLOUT;
        else if (is_listening(server, peer))
            until = fminl(until, real_time_due(&server->timeline, peer->radio));
    }
    const long double left = until - wire_seconds();
    const struct timespec timeout = {
        .tv_nsec = left > 0 ? (long)(1e9L * fminl(fmaxl(left, SHORTEST_SLEEP), 0.5L)) : 0};
    return ppoll(watched, CLIENTS + 1, &timeout, NULL) > 0 && watched[CLIENTS].revents != 0;
}

void coopdsm_air_server_run(coopdsm_air_server* server, double seconds)
{
    long double now = wire_seconds();
    for (const long double end = now + seconds; now < end;) {
        if (await_work(server, end))
            accept_one(server);
        /* Whatever was sent before this instant is read before the instant's samples are made. */
        now = wire_seconds();
        read_from_all(server, now);
        for (int i = 0; i < CLIENTS; i++) {
            read_hello(server, &server->clients[i], now);
            write_to(server, &server->clients[i], now);
        }
    }
}
