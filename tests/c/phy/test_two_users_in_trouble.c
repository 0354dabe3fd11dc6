/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Two users at once, whose bursts the laboratory of the other tests cannot make. */
#include "support/virtual_link.h"

enum { FRAMES = 6 };

static void check_users(const char* scheme, const char* trouble, const double* values, size_t count)
{
    virtual_link* link = link_create(
        settings_of("scheme=%s info-bits=1000 nr=3 fading=frame", scheme), 16, &ROUGH_RADIOS, 0);
    check_ok(coopdsm_air_set(link->air, trouble, values, count));
    link_run(link, FRAMES);
    check_that(link->intact == FRAMES, "%s delivers %d frames with %s", scheme, (int)link->intact,
               trouble);
    link_destroy(link);
}

TEST(both_users_come_through_each_trouble)
{
    static const char* const schemes[] = {"rsc-sp", "dtc-sp"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        check_users(schemes[i], "delay-spread", (double[]){1.5}, 1);
        check_users(schemes[i], "taps", (double[]){0, 0, 11, -2}, 4);
        check_users(schemes[i], "antenna-skew", (double[]){3}, 1);
        check_users(schemes[i], "carrier-offset", (double[]){0.12}, 1);
        check_users(schemes[i], "swap-iq", (double[]){1}, 1);
        check_users(schemes[i], "spurs", (double[]){0.13, 20}, 2);
        check_users(schemes[i], "packets", (double[]){20, 0.02, 20}, 3);
    }
}

RUN_TESTS(cmocka_unit_test(both_users_come_through_each_trouble))
