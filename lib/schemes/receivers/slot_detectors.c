/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/receivers/slot_detectors.h"

coopdsm_status slot_detectors_init(slot_detectors* d, arena* memory, const decoder_request* request)
{
    const coopdsm_scheme* scheme = d->scheme = request->scheme;
    const scheme_sender* senders = scheme->senders;
    d->senders = request->senders;
    d->slots = request->senders / scheme->users;
    for (int s = 0; s < d->senders; s++)
        d->values[s] = ARENA_NEW(memory, float, coopdsm_scheme_soft_values(scheme, s));
    if (scheme->users > 1)
        return two_user_detector_init(&d->users, memory, &senders->modem, senders->coded_bits,
                                      scheme->preset != PRESET_PAPER);
    for (int s = 0; s < d->senders; s++)
        TRY(detector_init(&d->detectors[s], memory, &senders[s].modem, senders[s].coded_bits));
    return COOPDSM_OK;
}

coopdsm_status slot_detectors_observe(slot_detectors* d, const coopdsm_observation* slots)
{
    for (int s = 0; s < d->senders; s++)
        d->soft[s] = slots[slot_of_sender(d, s)].antennas ? d->values[s] : NULL;
    for (int slot = 0; slot < d->slots; slot++)
        if (d->soft[slot])
            TRY(d->scheme->users > 1 ? two_user_observe(&d->users, slots)
                                     : detector_observe(&d->detectors[slot], &slots[slot]));
        else
            detector_skip(&d->detectors[slot]);
    return COOPDSM_OK;
}

void slot_detectors_detect(slot_detectors* d, int slot, float* const* priors, summing rule)
{
    if (d->scheme->users > 1)
        two_user_llrs(&d->users, priors, rule, d->values);
    else if (d->scheme->senders[slot].takes_metrics)
        detector_metrics(&d->detectors[slot], d->values[slot]);
    else
        detector_llrs(&d->detectors[slot], priors ? priors[slot] : NULL, rule, d->values[slot]);
}

coopdsm_status slot_detectors_run(slot_detectors* d, const coopdsm_observation* slots, summing rule)
{
    TRY(slot_detectors_observe(d, slots));
    for (int slot = 0; slot < d->slots; slot++)
        if (d->soft[slot])
            slot_detectors_detect(d, slot, NULL, rule);
    return COOPDSM_OK;
}
