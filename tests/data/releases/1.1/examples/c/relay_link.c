/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Sends codewords from a source to a destination, with and without the help of a relay.
 *
 *     cc relay_link.c $(pkg-config --cflags --libs coopdsm) -o relay_link
 */
#include <gr-coopdsm/channel.h>
#include <gr-coopdsm/receiver.h>
#include <gr-coopdsm/transmitter.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ANTENNAS = 4, BITS = 1024, MAX_SYMBOLS = 2048, FRAMES = 200 };

typedef struct {
    coopdsm_channel* channel;
    coopdsm_complex samples[ANTENNAS][MAX_SYMBOLS];
    coopdsm_complex* antennas[ANTENNAS];
} radio_link;

static void check(coopdsm_status status)
{
    if (status != COOPDSM_OK) {
        fprintf(stderr, "%s\n", coopdsm_last_error());
        exit(EXIT_FAILURE);
    }
}

static void open_link(radio_link* link, const coopdsm_settings* settings, uint32_t number,
                      double snr_db)
{
    check(coopdsm_channel_create(settings, ANTENNAS, ANTENNAS, number, &link->channel));
    check(coopdsm_channel_set_snr(link->channel, snr_db));
    for (int i = 0; i < ANTENNAS; i++)
        link->antennas[i] = link->samples[i];
}

/* DSM needs no channel knowledge, and with no noise level given the receiver estimates it. */
static coopdsm_observation transmit(coopdsm_transmitter* sender, const uint8_t* bits,
                                    size_t symbols, radio_link* link, uint64_t frame)
{
    static coopdsm_complex sent[ANTENNAS][MAX_SYMBOLS];
    coopdsm_complex* antennas[ANTENNAS] = {sent[0], sent[1], sent[2], sent[3]};
    coopdsm_transmitter_send(sender, bits, antennas);
    coopdsm_channel_apply(link->channel, frame, 0, symbols, (const coopdsm_complex* const*)antennas,
                          link->antennas, NULL);
    return (coopdsm_observation){.antennas = (const coopdsm_complex* const*)link->antennas};
}

static void receive(coopdsm_receiver* receiver, const coopdsm_observation* slots, int count,
                    uint8_t* bits)
{
    check(coopdsm_receiver_add(receiver, slots, count));
    coopdsm_receiver_run(receiver, bits, NULL);
}

int main(void)
{
    coopdsm_settings* settings;
    coopdsm_scheme* scheme;
    check(coopdsm_settings_create(&settings));
    check(coopdsm_settings_set(settings, "scheme", "gdmtc")); /* 4x4 DSM and 1024 bits */
    check(coopdsm_settings_set(settings, "fading", "frame"));
    check(coopdsm_scheme_create(settings, &scheme));

    coopdsm_transmitter *source, *relay_out;
    coopdsm_receiver *relay_in, *destination;
    check(coopdsm_transmitter_create(scheme, 0, &source));
    check(coopdsm_transmitter_create(scheme, 1, &relay_out));
    check(coopdsm_receiver_create(scheme, COOPDSM_ROLE_RELAY, 1, &relay_in));
    check(coopdsm_receiver_create(scheme, COOPDSM_ROLE_DESTINATION, 1, &destination));

    static radio_link direct, to_relay, from_relay;
    open_link(&direct, settings, 0, 2.0);
    open_link(&to_relay, settings, 1, 8.0);
    open_link(&from_relay, settings, 2, 8.0);

    const size_t symbols[] = {coopdsm_scheme_symbols(scheme, 0), coopdsm_scheme_symbols(scheme, 1)};
    int lost[2] = {0, 0};
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        uint8_t bits[BITS], decoded[BITS];
        for (int i = 0; i < BITS; i++)
            bits[i] = rand() & 1;

        const coopdsm_observation overheard = transmit(source, bits, symbols[0], &to_relay, frame);
        receive(relay_in, &overheard, 1, decoded);
        coopdsm_observation slots[2];
        slots[0] = transmit(source, bits, symbols[0], &direct, frame);
        slots[1] = transmit(relay_out, decoded, symbols[1], &from_relay, frame);
        for (int relays = 0; relays <= 1; relays++) {
            receive(destination, slots, 1 + relays, decoded);
            lost[relays] += memcmp(bits, decoded, BITS) != 0;
        }
    }
    printf("of %d frames, %d lost without the relay and %d with it\n", FRAMES, lost[0], lost[1]);

    coopdsm_channel_destroy(direct.channel);
    coopdsm_channel_destroy(to_relay.channel);
    coopdsm_channel_destroy(from_relay.channel);
    coopdsm_transmitter_destroy(source);
    coopdsm_transmitter_destroy(relay_out);
    coopdsm_receiver_destroy(relay_in);
    coopdsm_receiver_destroy(destination);
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings_destroy(settings);
    return EXIT_SUCCESS;
}
