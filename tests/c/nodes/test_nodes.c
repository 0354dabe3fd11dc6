/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Packets through sources, relays, users and destinations. */
#include "support/check.h"

#include <gr-coopdsm/channel.h>
#include <gr-coopdsm/nodes.h>

enum { MOST_SYMBOLS = 4096, MOST_BYTES = 256, ANTENNAS = 4 };

typedef struct {
    coopdsm_complex samples[ANTENNAS][MOST_SYMBOLS];
    coopdsm_complex* arrays[ANTENNAS];
    coopdsm_complex channel[ANTENNAS * ANTENNAS];
} signal_buffer;

static signal_buffer sent, heard[COOPDSM_MAX_SENDERS];
static uint8_t payload[MOST_BYTES];

static coopdsm_complex* const* arrays_of(signal_buffer* buffer)
{
    for (int antenna = 0; antenna < ANTENNAS; antenna++)
        buffer->arrays[antenna] = buffer->samples[antenna];
    return buffer->arrays;
}

static coopdsm_packet draw_packet(uint64_t* seed, const coopdsm_scheme* scheme, uint8_t* bytes)
{
    const size_t size = splitmix_next(seed) % (coopdsm_packet_capacity(scheme) + 1);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)splitmix_next(seed);
    const uint32_t sequence = (uint32_t)splitmix_next(seed);
    return (coopdsm_packet){
        .payload = bytes, .size = size, .sequence = sequence, .flags = splitmix_next(seed) % 8};
}

static void check_intact(const coopdsm_reception* reception, const coopdsm_packet* packet)
{
    assert_int_equal(reception->state, COOPDSM_PACKET_INTACT);
    assert_int_equal(reception->packet.sequence, packet->sequence);
    assert_int_equal(reception->packet.flags, packet->flags);
    assert_int_equal(reception->packet.size, packet->size);
    assert_memory_equal(reception->packet.payload, packet->payload, packet->size);
    assert_true(reception->error_rate == 0);
}

/* What is in `sent`, as it arrives in a slot. The node is not told the noise. */
static coopdsm_observation carry(int slot, int nt, int nr, size_t symbols, double snr_db)
{
    static uint64_t frame;
    coopdsm_settings* settings = settings_of("fading=frame rice-k=%d", nt * nr > 1 ? -100 : 100);
    coopdsm_channel* channel = NULL;
    check_ok(coopdsm_channel_create(settings, nt, nr, 0, &channel));
    check_ok(coopdsm_channel_set_snr(channel, snr_db));
    assert_in_range(symbols, 1, MOST_SYMBOLS);
    coopdsm_channel_apply(channel, frame++, 0, symbols,
                          (const coopdsm_complex* const*)arrays_of(&sent), arrays_of(&heard[slot]),
                          heard[slot].channel);
    coopdsm_channel_destroy(channel);
    coopdsm_settings_destroy(settings);
    return (coopdsm_observation){.antennas = (const coopdsm_complex* const*)heard[slot].arrays,
                                 .channel = heard[slot].channel,
                                 .channel_count = 1};
}

static coopdsm_observation hear(const coopdsm_scheme* scheme, int sender, double snr_db)
{
    return carry(sender, coopdsm_scheme_nt(scheme) * coopdsm_scheme_users(scheme),
                 coopdsm_scheme_nr(scheme), coopdsm_packet_symbols(scheme, sender), snr_db);
}

static void check_relay_link(const char* settings)
{
    coopdsm_scheme* scheme = scheme_of(settings);
    const int relays = coopdsm_scheme_relays(scheme);
    coopdsm_source* source = NULL;
    coopdsm_destination* destination = NULL;
    check_ok(coopdsm_source_create(scheme, &source));
    check_ok(coopdsm_destination_create(scheme, &destination));
    uint64_t seed = 1;
    const coopdsm_packet packet = draw_packet(&seed, scheme, payload);
    check_ok(coopdsm_source_send(source, &packet, arrays_of(&sent)));
    const coopdsm_observation clear = hear(scheme, 0, 25);

    coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {clear};
    coopdsm_reception reception;
    for (int index = 1; index <= relays; index++) {
        coopdsm_relay* relay = NULL;
        check_ok(coopdsm_relay_create(scheme, index, &relay));
        check_ok(coopdsm_relay_forward(relay, &clear, arrays_of(&sent), &reception));
        check_intact(&reception, &packet);
        assert_true(reception.forwarded);
        slots[index] = hear(scheme, index, 25);
        coopdsm_relay_destroy(relay);
    }
    check_ok(coopdsm_destination_receive(destination, slots, 1 + relays, &reception));
    check_intact(&reception, &packet);
    assert_true(reception.source_alone);
    for (int slot = 0; slot < COOPDSM_MAX_SENDERS; slot++)
        assert_true(slot > relays ? isnan(reception.snr_db[slot])
                                  : fabsf(reception.snr_db[slot] - 25) < 4);

    /* A relay's share of these codes says all by itself. */
    slots[0].antennas = NULL;
    check_ok(coopdsm_destination_receive(destination, slots, 1 + relays, &reception));
    check_intact(&reception, &packet);
    assert_false(reception.source_alone);

    check_ok(coopdsm_destination_receive(destination, NULL, 0, &reception));
    assert_int_equal(reception.state, COOPDSM_PACKET_LOST);
    assert_null(reception.packet.payload);
    coopdsm_destination_destroy(destination);
    coopdsm_source_destroy(source);
    coopdsm_scheme_destroy(scheme);
}

TEST(packets_arrive_directly_or_through_the_relays)
{
    check_relay_link("scheme=gdmtc");
    check_relay_link("scheme=gdmtc modem=sm relays=3 info-bits=100 receiver=paper");
    check_relay_link("scheme=dtc");
    check_relay_link("scheme=drmc modem=dsm receiver=best");
}

TEST(a_relay_that_errs_says_so_or_keeps_silent)
{
    for (int needs_crc = 0; needs_crc < 2; needs_crc++) {
        coopdsm_scheme* scheme = scheme_of(needs_crc ? "scheme=gdmtc relay=crc" : "scheme=gdmtc");
        coopdsm_source* source = NULL;
        coopdsm_relay* relay = NULL;
        check_ok(coopdsm_source_create(scheme, &source));
        check_ok(coopdsm_relay_create(scheme, 1, &relay));
        check_ok(coopdsm_source_send(source, &(coopdsm_packet){0}, arrays_of(&sent)));
        const coopdsm_observation faint = hear(scheme, 0, -4);
        for (int arrives = 1; arrives >= 0; arrives--) {
            coopdsm_reception reception;
            check_ok(
                coopdsm_relay_forward(relay, arrives ? &faint : NULL, sent.arrays, &reception));
            assert_int_equal(reception.state, COOPDSM_PACKET_LOST);
            assert_int_equal(reception.forwarded, arrives && !needs_crc);
            assert_true(reception.error_rate > 0.02f && reception.error_rate <= 0.5f);
            assert_int_equal(sent.samples[0][0] != 0, reception.forwarded);
        }
        coopdsm_relay_destroy(relay);
        coopdsm_source_destroy(source);
        coopdsm_scheme_destroy(scheme);
    }
}

TEST(a_relay_that_is_wrong_does_not_spoil_one_that_is_right)
{
    coopdsm_scheme* scheme = scheme_of("scheme=gdmtc relays=2 receiver=paper");
    coopdsm_source* source = NULL;
    coopdsm_destination* destination = NULL;
    check_ok(coopdsm_source_create(scheme, &source));
    check_ok(coopdsm_destination_create(scheme, &destination));
    uint64_t seed = 2;
    const coopdsm_packet packet = draw_packet(&seed, scheme, payload);
    coopdsm_observation slots[3];
    coopdsm_reception reception;
    for (int index = 1; index <= 2; index++) {
        coopdsm_relay* relay = NULL;
        check_ok(coopdsm_relay_create(scheme, index, &relay));
        check_ok(coopdsm_source_send(source, &packet, arrays_of(&sent)));
        slots[0] = hear(scheme, 0, index == 1 ? 20 : -4);
        check_ok(coopdsm_relay_forward(relay, &slots[0], sent.arrays, &reception));
        slots[index] = hear(scheme, index, 20);
        slots[index].sender_error_rate = reception.error_rate;
        coopdsm_relay_destroy(relay);
    }
    assert_true(slots[2].sender_error_rate > 0);
    check_ok(coopdsm_destination_receive(destination, slots, 3, &reception));
    check_intact(&reception, &packet);
    coopdsm_destination_destroy(destination);
    coopdsm_source_destroy(source);
    coopdsm_scheme_destroy(scheme);
}

static void check_two_users(const char* settings, bool second_is_idle)
{
    coopdsm_scheme* scheme = scheme_of(settings);
    const size_t shared = coopdsm_packet_exchange_symbols(scheme);
    uint64_t seed = 3;
    uint8_t bytes[2][MOST_BYTES];
    coopdsm_user* users[2];
    coopdsm_packet packets[2];
    coopdsm_observation told[2] = {0};
    coopdsm_reception receptions[2];
    const coopdsm_packet* offered[2] = {&packets[0], second_is_idle ? NULL : &packets[1]};
    for (int u = 0; u < 2; u++) {
        check_ok(coopdsm_user_create(scheme, u, &users[u]));
        packets[u] = offered[u] ? draw_packet(&seed, scheme, bytes[u])
                                : (coopdsm_packet){.flags = COOPDSM_PACKET_IDLE};
        if (shared > 0 && offered[u]) {
            check_ok(coopdsm_user_share(users[u], offered[u], sent.samples[0]));
            told[1 - u] = carry(1 + u, 1, 1, shared, 25);
        }
    }
    for (int u = 0; u < 2; u++) {
        check_ok(coopdsm_user_send(users[u], offered[u], &told[u], sent.samples[u], receptions));
        if (told[u].antennas)
            check_intact(receptions, &packets[1 - u]);
        coopdsm_user_destroy(users[u]);
    }
    coopdsm_destination* base = NULL;
    check_ok(coopdsm_destination_create(scheme, &base));
    const coopdsm_observation both = hear(scheme, 0, 30);
    check_ok(coopdsm_destination_receive(base, &both, 1, receptions));
    for (int u = 0; u < 2; u++)
        check_intact(&receptions[u], &packets[u]);
    coopdsm_destination_destroy(base);
    coopdsm_scheme_destroy(scheme);
}

TEST(two_users_reach_the_base_station)
{
    for (int idle = 0; idle < 2; idle++) {
        check_two_users("scheme=dtc-sp info-bits=600", idle);
        check_two_users("scheme=dtc-sp info-bits=100", idle);
        check_two_users("scheme=rsc-sp info-bits=600", idle);
    }
}

TEST(wrong_calls_are_refused)
{
    coopdsm_scheme* scheme = scheme_of("scheme=gdmtc modem=sm");
    coopdsm_source* source = NULL;
    coopdsm_relay* relay = NULL;
    coopdsm_user* user = NULL;
    coopdsm_destination* destination = NULL;
    check_refused(coopdsm_source_create(NULL, &source), "scheme");
    check_refused(coopdsm_relay_create(scheme, 2, &relay), "index");
    check_refused(coopdsm_user_create(scheme, 0, &user), "not two users");
    assert_true(!source && !relay && !user);

    check_ok(coopdsm_source_create(scheme, &source));
    coopdsm_packet packet = {.payload = payload, .size = coopdsm_packet_capacity(scheme) + 1};
    check_refused(coopdsm_source_send(source, &packet, arrays_of(&sent)), "does not fit");
    packet = (coopdsm_packet){.flags = 16};
    check_refused(coopdsm_source_send(source, &packet, sent.arrays), "flags");
    packet = (coopdsm_packet){.size = 1};
    check_refused(coopdsm_source_send(source, &packet, sent.arrays), "payload");

    check_ok(coopdsm_destination_create(scheme, &destination));
    coopdsm_observation slots[3] = {{.antennas = (const coopdsm_complex* const*)sent.arrays}};
    coopdsm_reception reception;
    check_refused(coopdsm_destination_receive(destination, slots, 3, &reception), "time slots");
    check_refused(coopdsm_destination_receive(destination, slots, 1, &reception), "channel");
    coopdsm_destination_destroy(destination);
    coopdsm_source_destroy(source);
    coopdsm_scheme_destroy(scheme);
}

RUN_TESTS(cmocka_unit_test(packets_arrive_directly_or_through_the_relays),
          cmocka_unit_test(a_relay_that_errs_says_so_or_keeps_silent),
          cmocka_unit_test(a_relay_that_is_wrong_does_not_spoil_one_that_is_right),
          cmocka_unit_test(two_users_reach_the_base_station),
          cmocka_unit_test(wrong_calls_are_refused))
