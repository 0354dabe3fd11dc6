/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/slot_detectors.h"

coopdsm_status slot_detectors_init(slot_detectors* d, arena* memory, const decoder_request* request)
{
    d->scheme = request->scheme;
    d->senders = request->senders;
    for (int s = 0; s < d->senders; s++) {
        const scheme_sender* sender = &d->scheme->senders[s];
        d->values[s] = ARENA_NEW(memory, float, coopdsm_scheme_soft_values(d->scheme, s));
        TRY(detector_init(&d->detectors[s], memory, &sender->modem, sender->coded_bits));
    }
    return COOPDSM_OK;
}

coopdsm_status slot_detectors_run(slot_detectors* d, const coopdsm_observation* slots, summing rule)
{
    for (int s = 0; s < d->senders; s++) {
        d->soft[s] = slots[s].antennas ? d->values[s] : NULL;
        if (!d->soft[s])
            continue;
        TRY(detector_observe(&d->detectors[s], &slots[s]));
        if (d->scheme->senders[s].takes_metrics)
            detector_metrics(&d->detectors[s], d->values[s]);
        else
            detector_llrs(&d->detectors[s], NULL, rule, d->values[s]);
    }
    return COOPDSM_OK;
}
