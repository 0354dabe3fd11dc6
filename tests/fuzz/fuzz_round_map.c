/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The same heads as fuzz_round_header's, but without samples, so that it is far quicker. Every side
 * of ARQ hears each. Whatever they say, all that it sends must be readable and lie within a round.
 */
#include "mac/arq/collector.h"
#include "mac/arq/helper.h"
#include "mac/arq/sender.h"
#include "mac/pipelined/error_map.h"
#include "round_heads.h"

static round_timing timing;
static burst_format format;
static arq_sender sender;
static arq_helper helper;
static arq_collector collector;

static void check_error_map(const uint8_t* bytes)
{
    burst_control control = control_of(&BURST_PIPELINED, bytes);
    frame_list list, again;
    if (!error_map_read(&control, MOST_PIPELINED_FRAMES, &list))
        return;
    error_map_write(&list, &control);
    check(error_map_read(&control, MOST_PIPELINED_FRAMES, &again) && again.count == list.count);
    for (int i = 0; i < list.count; i++)
        check(again.offsets[i] == list.offsets[i] && again.error_rates[i] == list.error_rates[i]);
}

static void check_readable(const burst_control* control)
{
    arq_message message;
    check(arq_message_read(control, sender.window, &message));
}

static void run_source(int64_t round)
{
    while (arq_sender_has_room(&sender))
        sender.offered++;
    arq_message message;
    burst_control control;
    burst_layout layout;
    if (!arq_sender_plan(&sender, round, &message, &control))
        return;
    check_readable(&control);
    check(burst_layout_for(&format, &control, &layout) &&
          (int64_t)burst_layout_samples(&layout) < timing.ack_slot);
    check(sender.base <= sender.sent && sender.sent <= sender.offered);
}

static void run_relay(int64_t round, const arq_message* heard)
{
    if (heard->sender == ACKNOWLEDGER)
        arq_helper_hear_destination(&helper, round, heard);
    if (heard->sender != 0)
        return;
    const int64_t first = arq_helper_hear_source(&helper, heard);
    arq_message answer;
    burst_control control;
    if (arq_helper_answer(&helper, round, heard, &answer, &control))
        check_readable(&control);
    for (size_t i = 0; i < heard->known; i++)
        if (heard->states[i] == FRAME_CARRIED && arq_helper_wants(&helper, first + (int64_t)i))
            helper.held[arq_helper_place(&helper, first + (int64_t)i)] = true;
}

static void deliver(void)
{
    for (arq_delivery delivery; arq_collector_deliver(&collector, &delivery);)
        check(delivery.count > 0 && delivery.count < (uint64_t)1 << 32);
}

static void run_destination(int64_t round, const arq_message* heard)
{
    uint64_t first;
    const bool is_current =
        heard->sender != ACKNOWLEDGER && arq_collector_hear(&collector, round, heard, &first);
    deliver();
    for (size_t i = 0; is_current && i < heard->known; i++)
        if (heard->states[i] == FRAME_CARRIED && arq_collector_wants(&collector, first + i))
            arq_collector_take(&collector, first + i,
                               &(coopdsm_packet){.sequence = (uint32_t)(first + i)});
    burst_control control;
    if (arq_collector_acknowledge(&collector, round, 2 * round, &control))
        check_readable(&control);
    deliver();
    arq_collector_wait(&collector, round);
    deliver();
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static coopdsm_scheme* scheme;
    if (!scheme) {
        scheme = create_scheme();
        timing = round_timing_of(scheme, COOPDSM_PROTOCOL_ARQ, COOPDSM_DEFAULT_GUARD);
        round_format_start(&format, &timing, COOPDSM_PROTOCOL_ARQ, 0);
    }
    arq_sender_start(&sender, &timing, 0, 64);
    arq_helper_start(&helper, &timing, 1);
    arq_collector_start(&collector, &timing, 64);
    int64_t round = 0;
    for (size_t at = 1; at + HEAD_BYTES <= size; at += HEAD_BYTES) {
        check_error_map(data + at);
        round += data[at + 6];
        run_source(round);
        const burst_control control = control_of(&BURST_ARQ, data + at);
        burst_layout layout;
        arq_message heard;
        if (!burst_layout_for(&format, &control, &layout) ||
            !arq_message_read(&control, sender.window, &heard))
            continue;
        if (heard.sender != 0)
            arq_sender_hear(&sender, round, &heard);
        run_relay(round, &heard);
        run_destination(round, &heard);
    }
    return 0;
}
