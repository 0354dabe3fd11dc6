/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/scheme.h"

extern const scheme_class uncoded_scheme, tc_scheme, gdmtc_scheme, dtc_scheme, rmc_scheme,
    drmc_scheme, tcm_scheme, ttcm_scheme, dttcm_scheme, rsc_sp_scheme, dtc_sp_scheme, scc_scheme,
    dscc_scheme, mlpcc_scheme;

static const scheme_class* const classes[] = {
    &uncoded_scheme, &tc_scheme,  &gdmtc_scheme, &dtc_scheme,   &rmc_scheme,
    &drmc_scheme,    &tcm_scheme, &ttcm_scheme,  &dttcm_scheme, &rsc_sp_scheme,
    &dtc_sp_scheme,  &scc_scheme, &dscc_scheme,  &mlpcc_scheme,
};

const scheme_class* scheme_class_at(size_t index)
{
    return index < COUNT_OF(classes) ? classes[index] : NULL;
}

const char* coopdsm_scheme_name_at(size_t index)
{
    return index < COUNT_OF(classes) ? classes[index]->name : NULL;
}
