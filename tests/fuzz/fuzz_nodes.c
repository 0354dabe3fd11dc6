/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The input's first byte chooses a scheme, and the second what the nodes are told. The rest, over
 * and over, is samples for every node, then a payload that the same nodes must carry unharmed,
 * and then the bytes of a packet whose CRC holds.
 */
#include "base/numbers.h"
#include "codes/crc.h"
#include "nodes/packet.h"
#include "scheme_from_text.h"

#include <string.h>

#define check_that(condition) ((condition) ? (void)0 : abort())

/* Each has as many receive antennas as senders have, so that a wire can be the channel. */
static const char* const SCHEMES[] = {
    "scheme=gdmtc info-bits=512 nt=2 nr=2 interleaver=random iterations=2",
    "scheme=gdmtc info-bits=260 nt=2 nr=2 interleaver=random iterations=2 relays=3 relay=crc",
    "scheme=uncoded info-bits=515 nt=3 nr=3 constellation=16qam",
    "scheme=drmc nt=2 nr=2 rm-code=2,4",
    "scheme=dttcm info-bits=256 iterations=2 relay-iterations=2",
    "scheme=dtc-sp info-bits=256 iterations=2 inner-iterations=2",
    "scheme=rsc-sp info-bits=512 iterations=2",
};
enum { CASES = COUNT_OF(SCHEMES) * RECEIVERS, ANTENNAS = 3, MOST_SYMBOLS = 4096, MOST_BITS = 1200 };
enum { ONE_MATRIX = 16, NO_NOISE = 32, NO_SIGNAL = 64 }; /* the low four bits leave out a slot */

typedef struct {
    const coopdsm_scheme* scheme;
    coopdsm_source* source;
    coopdsm_relay* relays[COOPDSM_MAX_SENDERS];
    coopdsm_user* users[2];
    coopdsm_destination* destination;
} network;

static coopdsm_complex garbage[MOST_SYMBOLS * ANTENNAS * ANTENNAS];
static const coopdsm_complex* const GARBAGE[ANTENNAS] = {garbage, garbage + 7, garbage + 14};
static coopdsm_complex sent[ANTENNAS][MOST_SYMBOLS];
static coopdsm_complex* const SENT[ANTENNAS] = {sent[0], sent[1], sent[2]};

static network create_network(const coopdsm_scheme* scheme)
{
    network net = {.scheme = scheme};
    check_that(coopdsm_packet_symbols(scheme, 0) < MOST_SYMBOLS);
    if (coopdsm_scheme_users(scheme) == 1)
        check_that(!coopdsm_source_create(scheme, &net.source));
    for (int user = 0; user < 2 && !net.source; user++)
        check_that(!coopdsm_user_create(scheme, user, &net.users[user]));
    for (int relay = 1; relay <= coopdsm_scheme_relays(scheme); relay++)
        check_that(!coopdsm_relay_create(scheme, relay, &net.relays[relay]));
    check_that(!coopdsm_destination_create(scheme, &net.destination));
    return net;
}

static void destroy_network(const network* net)
{
    coopdsm_source_destroy(net->source);
    for (int user = 0; user < 2; user++)
        coopdsm_user_destroy(net->users[user]);
    for (int relay = 1; relay < COOPDSM_MAX_SENDERS; relay++)
        coopdsm_relay_destroy(net->relays[relay]);
    coopdsm_destination_destroy(net->destination);
}

static coopdsm_observation hear_garbage(int slot, size_t symbols, uint8_t shape)
{
    return (coopdsm_observation){.antennas = shape >> slot & 1 ? NULL : GARBAGE,
                                 .channel = garbage + 1 + slot,
                                 .channel_count = shape & ONE_MATRIX ? 1 : symbols,
                                 .noise = shape & NO_NOISE ? 0 : fabsf(crealf(garbage[slot])),
                                 .signal = shape & NO_SIGNAL ? 0 : fabsf(cimagf(garbage[slot])),
                                 .sender_error_rate = crealf(garbage[slot + 1])};
}

static coopdsm_observation hear_wire(const coopdsm_complex* const* antennas, int count,
                                     coopdsm_complex* matrix)
{
    for (int i = 0; i < count * count; i++)
        matrix[i] = i % (count + 1) == 0;
    return (coopdsm_observation){
        .antennas = antennas, .channel = matrix, .channel_count = 1, .noise = 1e-3f};
}

static void check_reception(const network* net, const coopdsm_reception* reception)
{
    check_that(reception->error_rate >= 0 && reception->error_rate <= 0.5f);
    check_that(reception->packet.size <= coopdsm_packet_capacity(net->scheme));
    check_that(reception->state == COOPDSM_PACKET_INTACT || !reception->packet.payload);
}

/* Whatever a node heard, an amplifier must be able to take what it sends. */
static void check_sent(const network* net, int sender)
{
    for (int antenna = 0; antenna < coopdsm_scheme_nt(net->scheme); antenna++)
        for (size_t i = 0; i < coopdsm_packet_symbols(net->scheme, sender); i++)
            check_that(cabsf(sent[antenna][i]) < 2);
}

static void receive_garbage(const network* net, uint8_t shape)
{
    const int relays = coopdsm_scheme_relays(net->scheme);
    coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {0};
    coopdsm_reception receptions[2];
    for (int slot = 0; slot <= relays; slot++)
        slots[slot] = hear_garbage(slot, coopdsm_packet_symbols(net->scheme, slot), shape);
    for (int relay = 1; relay <= relays; relay++) {
        check_that(!coopdsm_relay_forward(net->relays[relay], slots, SENT, receptions));
        check_reception(net, receptions);
        check_sent(net, relay);
    }
    for (int user = 0; user < 2 && !net->source; user++) {
        const coopdsm_observation heard =
            hear_garbage(user, coopdsm_packet_exchange_symbols(net->scheme), shape);
        check_that(!coopdsm_user_send(net->users[user], NULL, &heard, sent[0], receptions));
        check_reception(net, receptions);
        check_sent(net, user);
    }
    check_that(!coopdsm_destination_receive(net->destination, slots, 1 + relays, receptions));
    for (int user = 0; user < coopdsm_scheme_users(net->scheme); user++)
        check_reception(net, &receptions[user]);
}

static void check_arrival(const coopdsm_reception* reception, const coopdsm_packet* packet)
{
    const coopdsm_packet* arrived = &reception->packet;
    check_that(reception->state == COOPDSM_PACKET_INTACT && arrived->size == packet->size);
    check_that(arrived->sequence == packet->sequence && arrived->flags == packet->flags);
    check_that(memcmp(arrived->payload, packet->payload, packet->size) == 0);
}

static void send_as_users(const network* net, const coopdsm_packet* packet)
{
    const coopdsm_complex* const shared = sent[2];
    coopdsm_complex gain;
    const coopdsm_observation heard = hear_wire(&shared, 1, &gain);
    for (int user = 0; user < 2; user++) {
        coopdsm_reception partner;
        if (coopdsm_packet_exchange_symbols(net->scheme))
            check_that(!coopdsm_user_share(net->users[1 - user], packet, sent[2]));
        check_that(!coopdsm_user_send(net->users[user], packet, &heard, sent[user], &partner));
    }
}

/* Garbage in the frame before, or in the relays' slots, costs nothing. */
static void carry(const network* net, const coopdsm_packet* packet, uint8_t shape)
{
    if (net->source)
        check_that(!coopdsm_source_send(net->source, packet, SENT));
    else
        send_as_users(net, packet);
    const int relays = coopdsm_scheme_relays(net->scheme);
    const coopdsm_complex* const wires[ANTENNAS] = {sent[0], sent[1], sent[2]};
    coopdsm_complex matrix[ANTENNAS * ANTENNAS];
    coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {
        hear_wire(wires, coopdsm_scheme_nr(net->scheme), matrix)};
    for (int slot = 1; slot <= relays; slot++)
        slots[slot] = hear_garbage(slot, coopdsm_packet_symbols(net->scheme, slot), shape);
    coopdsm_reception receptions[2];
    check_that(!coopdsm_destination_receive(net->destination, slots, 1 + relays, receptions));
    for (int user = 0; user < coopdsm_scheme_users(net->scheme); user++)
        check_arrival(&receptions[user], packet);
    if (relays > 0) {
        check_that(!coopdsm_relay_forward(net->relays[1], slots, SENT, receptions));
        check_arrival(receptions, packet);
    }
}

/* A fuzzer would never guess the CRC, behind which the header's fields are read. */
static void read_any_header(const network* net)
{
    arena memory = {0};
    packet_codec codec;
    packet_codec_init(&codec, &memory, net->scheme, 0);
    check_that(!arena_status(&memory) && codec.codewords * codec.stride <= MOST_BITS);
    uint8_t bytes[MOST_BITS / 8];
    memcpy(bytes, garbage, sizeof bytes);
    const uint32_t crc = crc32_update(0, bytes, codec.size - 4);
    for (size_t i = 0; i < 4; i++)
        bytes[codec.size - 1 - i] = (uint8_t)(crc >> 8 * i);
    uint8_t bits[MOST_BITS] = {0};
    for (size_t i = 0; i < 8 * codec.size; i++)
        bits[i / codec.user_bits * codec.stride + i % codec.user_bits] =
            (bytes[i / 8] ^ codec.scrambler[i / 8]) >> (7 - i % 8) & 1;

    coopdsm_reception reception = reception_of_nothing();
    packet_read(&codec, bits, 0, &reception);
    check_reception(net, &reception);
    const int version = bytes[0] >> 4;
    const size_t size = (size_t)bytes[5] << 16 | (size_t)bytes[6] << 8 | bytes[7];
    check_that((reception.state == COOPDSM_PACKET_TOO_NEW) == (version > 1));
    check_that((reception.state == COOPDSM_PACKET_INTACT) ==
               (version == 1 && size <= coopdsm_packet_capacity(net->scheme)));
    arena_release(&memory);
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static coopdsm_scheme* schemes[CASES];
    if (size < 3)
        return 0;
    const size_t index = data[0] % CASES;
    if (!schemes[index])
        schemes[index] = scheme_from_text(SCHEMES[index / RECEIVERS], index % RECEIVERS);
    memcpy(garbage, data + 2, MIN(size - 2, sizeof garbage));
    for (size_t done = size - 2; done < sizeof garbage; done *= 2)
        memcpy((uint8_t*)garbage + done, garbage, MIN(done, sizeof garbage - done));

    const network net = create_network(schemes[index]);
    const coopdsm_packet packet = {.payload = data + 2,
                                   .size = MIN(size - 3, coopdsm_packet_capacity(net.scheme)),
                                   .sequence = data[2] * 0x01010101u,
                                   .flags = data[2] & 7};
    receive_garbage(&net, data[1]);
    carry(&net, &packet, data[1]);
    read_any_header(&net);
    destroy_network(&net);
    return 0;
}
