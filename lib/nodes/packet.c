/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/packet.h"

#include "base/bits.h"
#include "base/numbers.h"
#include "base/splitmix.h"
#include "codes/crc.h"

#include <gr-coopdsm/two_users.h>

/* Version 1, as docs/formats.md describes it. Later ones keep the version field and the CRC. */
enum {
    LEAST_BITS = 512,
    SEQUENCE_AT = 1,
    SEQUENCE_BYTES = 4,
    SIZE_AT = 5,
    SIZE_BYTES = 3,
    HEADER_BYTES = 8,
    CRC_BYTES = 4,
    ALL_FLAGS = 15,
};

static size_t user_bits(const coopdsm_scheme* scheme)
{
    return coopdsm_scheme_info_bits(scheme) / (size_t)coopdsm_scheme_users(scheme);
}

size_t coopdsm_packet_codewords(const coopdsm_scheme* scheme)
{
    return divide_up(LEAST_BITS, user_bits(scheme));
}

size_t coopdsm_packet_capacity(const coopdsm_scheme* scheme)
{
    return coopdsm_packet_codewords(scheme) * user_bits(scheme) / 8 - HEADER_BYTES - CRC_BYTES;
}

size_t coopdsm_packet_symbols(const coopdsm_scheme* scheme, int sender)
{
    return coopdsm_packet_codewords(scheme) * coopdsm_scheme_symbols(scheme, sender);
}

size_t coopdsm_packet_exchange_symbols(const coopdsm_scheme* scheme)
{
    return coopdsm_packet_codewords(scheme) * coopdsm_exchange_symbols(scheme);
}

void packet_codec_init(packet_codec* codec, arena* memory, const coopdsm_scheme* scheme, int user)
{
    codec->codewords = coopdsm_packet_codewords(scheme);
    codec->user_bits = user_bits(scheme);
    codec->offset = (size_t)user * codec->user_bits;
    codec->stride = coopdsm_scheme_info_bits(scheme);
    codec->size = codec->codewords * codec->user_bits / 8;
    /* One byte more holds the spare bits. */
    codec->scrambler = ARENA_NEW(memory, uint8_t, codec->size + 1);
    codec->bytes = ARENA_NEW(memory, uint8_t, codec->size + 1);
    codec->bits = ARENA_NEW(memory, uint8_t, 8 * (codec->size + 1));
    uint64_t state = (uint64_t)user;
    for (size_t i = 0; codec->scrambler && i <= codec->size; i++)
        codec->scrambler[i] = (uint8_t)(splitmix_next(&state) >> 56);
}

static void put_number(uint8_t* bytes, int width, uint32_t value)
{
    for (int i = 0; i < width; i++)
        bytes[i] = (uint8_t)(value >> 8 * (width - 1 - i));
}

static uint32_t get_number(const uint8_t* bytes, int width)
{
    uint32_t value = 0;
    for (int i = 0; i < width; i++)
        value = value << 8 | bytes[i];
    return value;
}

static void scramble_and_spread(packet_codec* codec, uint8_t* frame_bits)
{
    for (size_t i = 0; i <= codec->size; i++)
        bits_unpack8(codec->bytes[i] ^ codec->scrambler[i], codec->bits + 8 * i);
    for (size_t word = 0; word < codec->codewords; word++)
        memcpy(frame_bits + word * codec->stride + codec->offset,
               codec->bits + word * codec->user_bits, codec->user_bits);
}

static void gather_and_descramble(packet_codec* codec, const uint8_t* frame_bits)
{
    for (size_t word = 0; word < codec->codewords; word++)
        memcpy(codec->bits + word * codec->user_bits,
               frame_bits + word * codec->stride + codec->offset, codec->user_bits);
    for (size_t i = 0; i < codec->size; i++)
        codec->bytes[i] = bits_pack8(codec->bits + 8 * i) ^ codec->scrambler[i];
}

coopdsm_status packet_write(packet_codec* codec, const coopdsm_packet* packet, uint8_t* frame_bits)
{
    static const coopdsm_packet idle = {.flags = COOPDSM_PACKET_IDLE};
    packet = packet ? packet : &idle;
    const size_t checked = codec->size - CRC_BYTES;
    const size_t capacity = checked - HEADER_BYTES;
    if (packet->size > capacity)
        return INVALID("a payload of %zu bytes does not fit a packet of %zu", packet->size,
                       capacity);
    if (packet->flags & ~(uint32_t)ALL_FLAGS)
        return INVALID("the packet's flags 0x%x are unknown", packet->flags);

    uint8_t* bytes = codec->bytes;
    if (packet->size > 0) {
        REQUIRE(packet->payload);
        memmove(bytes + HEADER_BYTES, packet->payload, packet->size);
    }
    memset(bytes + HEADER_BYTES + packet->size, 0, capacity - packet->size);
    bytes[0] = (uint8_t)(COOPDSM_PACKET_VERSION << 4 | packet->flags);
    put_number(bytes + SEQUENCE_AT, SEQUENCE_BYTES, packet->sequence);
    put_number(bytes + SIZE_AT, SIZE_BYTES, (uint32_t)packet->size);
    put_number(bytes + checked, CRC_BYTES, crc32_update(0, bytes, checked));
    scramble_and_spread(codec, frame_bits);
    return COOPDSM_OK;
}

static coopdsm_packet_state state_of(const packet_codec* codec)
{
    const uint8_t* bytes = codec->bytes;
    const size_t checked = codec->size - CRC_BYTES;
    if (get_number(bytes + checked, CRC_BYTES) != crc32_update(0, bytes, checked))
        return COOPDSM_PACKET_LOST;
    const int version = bytes[0] >> 4;
    if (version > COOPDSM_PACKET_VERSION)
        return COOPDSM_PACKET_TOO_NEW;
    const bool fits = get_number(bytes + SIZE_AT, SIZE_BYTES) <= checked - HEADER_BYTES;
    return version > 0 && fits ? COOPDSM_PACKET_INTACT : COOPDSM_PACKET_LOST;
}

void packet_read(packet_codec* codec, uint8_t* frame_bits, float error_rate,
                 coopdsm_reception* reception)
{
    gather_and_descramble(codec, frame_bits);
    reception->state = state_of(codec);
    reception->packet = (coopdsm_packet){0};
    if (reception->state == COOPDSM_PACKET_LOST) {
        /* However sure the decoder is, at least one bit is wrong. */
        const float one_bit = 1.0f / (float)(8 * codec->size);
        reception->error_rate = fminf(fmaxf(error_rate, one_bit), 0.5f);
        return;
    }
    reception->error_rate = 0;
    if (codec->codewords * codec->user_bits % 8 != 0)
        scramble_and_spread(codec, frame_bits);
    if (reception->state == COOPDSM_PACKET_INTACT)
        reception->packet = (coopdsm_packet){
            .payload = codec->bytes + HEADER_BYTES,
            .size = get_number(codec->bytes + SIZE_AT, SIZE_BYTES),
            .sequence = get_number(codec->bytes + SEQUENCE_AT, SEQUENCE_BYTES),
            .flags = codec->bytes[0] & ALL_FLAGS,
        };
}

coopdsm_reception reception_of_nothing(void)
{
    coopdsm_reception reception = {.state = COOPDSM_PACKET_LOST, .error_rate = 0.5f};
    for (int slot = 0; slot < COOPDSM_MAX_SENDERS; slot++)
        reception.snr_db[slot] = NAN;
    return reception;
}
