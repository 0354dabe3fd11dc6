// SPDX-License-Identifier: GPL-3.0-or-later
#include "uhd/air_link.h"

#include <uhd/exception.hpp>
#include <uhd/utils/log.hpp>

#include <algorithm>
#include <cstring>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <thread>
#include <unistd.h>

namespace coopdsm::emulator
{

void sleep_seconds(long double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

connection::connection(const std::string& path, const std::string& node, double patience)
    : d_socket(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0))
{
    const std::string refusal = introduce(path, node, patience);
    if (refusal.empty())
        return;
    close(d_socket);
    throw uhd::io_error(refusal);
}

connection::~connection()
{
    close(d_socket);
}

std::string connection::introduce(const std::string& path, const std::string& node, double patience)
{
    sockaddr_un address{AF_UNIX, {}};
    if (path.size() >= sizeof address.sun_path)
        return "air: the path " + path + " is too long for a socket";
    path.copy(address.sun_path, path.size());
    // The air may have been started only a moment before the node.
    const long double deadline = wire_seconds() + patience;
    const auto attempt = [&] {
        return connect(d_socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0
                   ? 0
                   : errno;
    };
    int error = attempt();
    for (; error != 0 && wire_seconds() < deadline; error = attempt())
        sleep_seconds(0.05);
    if (error != 0)
        return "air: nothing serves " + path + " (" + std::strerror(error) +
               "); start `coopdsm air --socket " + path + "` first";
    wire_hello hello{WIRE_VERSION, {}};
    node.copy(hello.node, sizeof hello.node - 1);
    if (::send(d_socket, &hello, sizeof hello, MSG_NOSIGNAL) < 0 || !await(POLLIN, 1 + patience) ||
        recv(d_socket, &welcome, sizeof welcome, 0) <= 0)
        return "air: " + path + " does not answer";
    return {welcome.refusal, strnlen(welcome.refusal, sizeof welcome.refusal)};
}

bool connection::await(short event, double timeout) const
{
    pollfd watched{d_socket, event, 0};
    timeout = std::clamp(timeout, 0.0, 1e6);
    const timespec patience{time_t(timeout), long(1e9 * (timeout - std::floor(timeout)))};
    return ppoll(&watched, 1, &patience, nullptr) > 0;
}

bool connection::is_broken() const
{
    return await(0, 0);
}

bool connection::send(const wire_header& packet, size_t size)
{
    const auto attempt = [&] { return ::send(d_socket, &packet, size, MSG_NOSIGNAL) >= 0; };
    if (attempt() || (errno == EAGAIN && await(POLLOUT, 1) && attempt()))
        return true;
    // An air that has stopped reading must not hold up every later packet as well.
    shutdown(d_socket, SHUT_RDWR);
    return false;
}

bool connection::receive(wire_packet& packet, double timeout)
{
    ssize_t size = recv(d_socket, &packet, sizeof packet, 0);
    if (size < 0 && await(POLLIN, timeout))
        size = recv(d_socket, &packet, sizeof packet, 0);
    return size >= ssize_t(sizeof packet.header) && size_t(size) == wire_size(&packet.header) &&
           packet.header.count <= WIRE_SAMPLES;
}

air_link::air_link(std::string path, std::string node)
    : d_path(std::move(path)), d_node(std::move(node)),
      d_connection(std::make_shared<connection>(d_path, d_node, 2)),
      d_welcome(d_connection->welcome)
{
}

std::shared_ptr<connection> air_link::current()
{
    const std::lock_guard connecting(d_connecting);
    if (d_connection && d_connection->is_broken()) {
        UHD_LOG_WARNING("COOPDSM", "The air at " << d_path << " has gone. Waiting for it.");
        d_connection.reset();
    }
    if (d_connection || wire_seconds() < d_next_attempt)
        return d_connection;
    try {
        d_connection = std::make_shared<connection>(d_path, d_node, 0);
        UHD_LOG_INFO("COOPDSM", "The air is back.");
        const std::lock_guard lock(d_mutex);
        d_welcome = d_connection->welcome;
    } catch (const uhd::io_error&) {
        d_next_attempt = wire_seconds() + 0.2;
    }
    return d_connection;
}

wire_welcome air_link::welcome() const
{
    const std::lock_guard lock(d_mutex);
    return d_welcome;
}

long double air_link::seconds() const
{
    const std::lock_guard lock(d_mutex);
    return wire_seconds() * d_welcome.clock_rate;
}

} // namespace coopdsm::emulator
