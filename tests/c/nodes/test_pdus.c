/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From data to packets and back, over a link that loses the frames that a test chooses. */
#include "support/check.h"

#include <gr-coopdsm/pdu.h>

enum { CAPACITY = 116, FILL = 0xEE };

typedef struct {
    coopdsm_scheme* scheme;
    coopdsm_packetizer* sender;
    coopdsm_depacketizer* receiver;
} data_link;

static const coopdsm_reception LOST = {.state = COOPDSM_PACKET_LOST};

static data_link link_of(int users, bool pdus, int fill)
{
    data_link link = {.scheme = scheme_of(users == 1 ? "scheme=uncoded info-bits=1024"
                                                     : "scheme=rsc-sp info-bits=1024")};
    assert_int_equal(coopdsm_packet_capacity(link.scheme), CAPACITY);
    check_ok(coopdsm_packetizer_create(link.scheme, &link.sender));
    check_ok(coopdsm_depacketizer_create(link.scheme, pdus, fill, &link.receiver));
    return link;
}

static void release(data_link link)
{
    coopdsm_packetizer_destroy(link.sender);
    coopdsm_depacketizer_destroy(link.receiver);
    coopdsm_scheme_destroy(link.scheme);
}

static coopdsm_reception intact(coopdsm_packet packet)
{
    return (coopdsm_reception){.packet = packet, .state = COOPDSM_PACKET_INTACT};
}

/* Appends what comes of a frame to `data`, and returns the number of pieces. */
static int deliver(data_link link, const coopdsm_reception* reception, uint64_t frames,
                   uint8_t* data, size_t* size)
{
    check_ok(coopdsm_depacketizer_add(link.receiver, reception, frames));
    const uint8_t* bytes;
    int pieces = 0;
    for (size_t more; coopdsm_depacketizer_next(link.receiver, &bytes, &more); pieces++) {
        memcpy(data + *size, bytes, more);
        *size += more;
    }
    return pieces;
}

TEST(a_pdu_arrives_whole_if_and_only_if_all_of_its_packets_do)
{
    const data_link link = link_of(1, true, -1);
    uint64_t seed = 1;
    uint32_t sequence = 0;
    for (int round = 0; round < 2000; round++) {
        uint8_t sent[5 * CAPACITY];
        uint8_t received[sizeof sent];
        const size_t size = round < 15 ? (size_t)(round / 3 * CAPACITY + round % 3)
                                       : splitmix_next(&seed) % sizeof sent;
        for (size_t i = 0; i < size; i++)
            sent[i] = (uint8_t)splitmix_next(&seed);
        bool whole = true;
        int pdus = 0;
        size_t arrived = 0;
        size_t packets = 0;
        coopdsm_packet packet;
        do {
            check_ok(coopdsm_packetizer_pdu(link.sender, sent, size, &packet));
            assert_int_equal(packet.sequence, sequence++);
            packets++;
            const coopdsm_reception reception = intact(packet);
            /* A radio may not even notice a lost frame. */
            const uint64_t fate = round < 15 ? 2 : splitmix_next(&seed) % 10;
            whole = whole && fate > 1;
            if (fate > 0)
                pdus += deliver(link, fate == 1 ? &LOST : &reception, 1, received, &arrived);
        } while (packet.flags & COOPDSM_PACKET_MORE);
        assert_int_equal(packets, MAX(divide_up(size, CAPACITY), 1));
        assert_int_equal(pdus, whole);
        assert_int_equal(arrived, whole ? size : 0);
        assert_memory_equal(received, sent, arrived);
    }
    release(link);
}

TEST(a_pdu_past_the_limit_is_neither_sent_nor_delivered)
{
    const data_link link = link_of(1, true, -1);
    uint8_t* data = calloc(2, COOPDSM_MAX_PDU);
    coopdsm_packet packet;
    check_refused(coopdsm_packetizer_pdu(link.sender, data, COOPDSM_MAX_PDU + 1, &packet), "size");
    for (size_t extra = 0; extra < 2; extra++) {
        size_t arrived = 0;
        do {
            check_ok(coopdsm_packetizer_pdu(link.sender, data, COOPDSM_MAX_PDU, &packet));
            coopdsm_reception reception = intact(packet);
            reception.packet.size += packet.flags & COOPDSM_PACKET_MORE ? 0 : extra;
            deliver(link, &reception, 1, data + COOPDSM_MAX_PDU, &arrived);
        } while (packet.flags & COOPDSM_PACKET_MORE);
        assert_int_equal(arrived, extra ? 0 : COOPDSM_MAX_PDU);
    }
    free(data);
    release(link);
}

TEST(filled_gaps_keep_every_byte_of_a_stream_in_its_place)
{
    enum { PACKETS = 300 };
    static uint8_t expected[PACKETS * CAPACITY];
    static uint8_t received[2 * sizeof expected];
    for (int users = 1; users <= 2; users++) {
        const data_link link = link_of(users, false, FILL);
        uint64_t seed = 2;
        size_t size = 0;
        for (size_t i = 0; i < PACKETS; i++) {
            uint8_t* bytes = memset(expected + i * CAPACITY, (int)(i % 200), CAPACITY);
            coopdsm_packet packet;
            check_ok(coopdsm_packetizer_stream(link.sender, bytes, CAPACITY, false, &packet));
            if (users == 2 && i + 9 < PACKETS && splitmix_next(&seed) % 4 == 0)
                deliver(link, &LOST, 1, received, &size); /* an idle frame */
            const bool lost = i < 2 || i + 2 >= PACKETS || (i + 9 < PACKETS && seed % 3 == 0);
            splitmix_next(&seed);
            const coopdsm_reception reception = lost ? LOST : intact(packet);
            deliver(link, &reception, 1, received, &size);
            if (lost)
                memset(bytes, FILL, CAPACITY);
            if (users == 1 || !lost)
                assert_int_equal(size, (i + 1) * CAPACITY);
        }
        deliver(link, NULL, 0, received, &size);
        assert_int_equal(size, sizeof expected);
        assert_memory_equal(received, expected, size);
        size = 0;
        assert_int_equal(
            deliver(link, &LOST, 7, received, &size) + deliver(link, NULL, 0, received, &size), 7);
        release(link);
    }
}

TEST(the_end_of_the_data_is_said_once_and_the_silence_after_it_loses_nothing)
{
    const data_link link = link_of(1, true, -1);
    coopdsm_packet packet;
    uint8_t byte = 1;
    size_t size = 0;
    check_ok(coopdsm_packetizer_stream(link.sender, &byte, 1, true, &packet));
    assert_false(coopdsm_packetizer_close(link.sender, &packet));
    coopdsm_packetizer_reset(link.sender);
    assert_true(coopdsm_packetizer_close(link.sender, &packet));
    assert_false(coopdsm_packetizer_close(link.sender, &packet));
    assert_true(packet.sequence == 0 && packet.size == 0 && packet.flags == COOPDSM_PACKET_LAST);
    const coopdsm_reception last = intact(packet);
    assert_int_equal(deliver(link, &last, 1, &byte, &size), 0);

    const coopdsm_reception idle = intact((coopdsm_packet){.flags = COOPDSM_PACKET_IDLE});
    const coopdsm_reception data = intact((coopdsm_packet){0});
    const coopdsm_reception* frames[] = {&LOST, &idle, &last, &LOST, &idle, &LOST, &data, &LOST};
    const int counted[] = {1, 0, 1, 0, 0, 0, 1, 1};
    int ended = 0;
    for (size_t i = 0; i < COUNT_OF(frames); i++)
        assert_int_equal(coopdsm_reception_counts(frames[i], &ended), counted[i]);
    release(link);
}

TEST(wrong_sizes_and_calls_are_refused_and_a_reset_forgets_half_a_pdu)
{
    const data_link link = link_of(1, true, -1);
    uint8_t data[2 * CAPACITY] = {0};
    coopdsm_packet packet;
    coopdsm_depacketizer* other;
    check_refused(coopdsm_depacketizer_create(link.scheme, false, 256, &other), "fill");
    check_refused(coopdsm_depacketizer_create(link.scheme, true, 0, &other), "fill");
    check_refused(coopdsm_packetizer_stream(link.sender, data, CAPACITY + 1, 0, &packet), "fit");
    check_refused(coopdsm_packetizer_stream(link.sender, NULL, 1, 0, &packet), "NULL");
    coopdsm_reception reception = intact((coopdsm_packet){.payload = data, .size = CAPACITY + 1});
    check_refused(coopdsm_depacketizer_add(link.receiver, &reception, 1), "fit");
    reception.packet.size = 1;
    check_ok(coopdsm_depacketizer_add(link.receiver, &reception, 1));
    check_refused(coopdsm_depacketizer_add(link.receiver, &reception, 1), "taken");

    size_t size = 0;
    for (int half = 0; half < 2; half++) {
        coopdsm_depacketizer_reset(link.receiver);
        check_ok(coopdsm_packetizer_pdu(link.sender, data, sizeof data, &reception.packet));
        assert_int_equal(deliver(link, &reception, 1, data, &size), 0);
        if (half == 0) {
            check_refused(coopdsm_packetizer_pdu(link.sender, data, 1, &packet), "under way");
            check_refused(coopdsm_packetizer_stream(link.sender, data, 1, 0, &packet), "under way");
        }
    }
    release(link);
}

RUN_TESTS(cmocka_unit_test(a_pdu_arrives_whole_if_and_only_if_all_of_its_packets_do),
          cmocka_unit_test(a_pdu_past_the_limit_is_neither_sent_nor_delivered),
          cmocka_unit_test(filled_gaps_keep_every_byte_of_a_stream_in_its_place),
          cmocka_unit_test(the_end_of_the_data_is_said_once_and_the_silence_after_it_loses_nothing),
          cmocka_unit_test(wrong_sizes_and_calls_are_refused_and_a_reset_forgets_half_a_pdu))
