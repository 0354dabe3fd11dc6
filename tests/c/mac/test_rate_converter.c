/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A tone through the rate converter keeps its phase, however the stream is cut. */
#include "support/check.h"

#include <gr-coopdsm/rate_converter.h>

enum { COUNT = 20000, ROOM = 4 * COUNT };
static coopdsm_complex tone[COUNT];
static coopdsm_complex converted[ROOM];

static size_t convert(double step, double first, uint64_t seed)
{
    coopdsm_rate_converter* converter;
    check_ok(coopdsm_rate_converter_create(step, 1, &converter));
    const coopdsm_complex* in[] = {tone};
    coopdsm_complex* out[] = {converted};
    coopdsm_rate_converter_write(converter, in, 7, 500);
    coopdsm_rate_converter_restart(converter, first);
    size_t made = 0;
    for (size_t taken = 0; taken < COUNT;) {
        const size_t part = splitmix_next(&seed) % 6000;
        taken += coopdsm_rate_converter_write(converter, in, taken, MIN(part, COUNT - taken));
        made += coopdsm_rate_converter_read(converter, out, made, splitmix_next(&seed) % 3000);
    }
    made += coopdsm_rate_converter_read(converter, out, made, ROOM - made);
    const size_t lookahead = coopdsm_rate_converter_lookahead(converter);
    assert_int_equal(coopdsm_rate_converter_write(converter, NULL, 0, lookahead), lookahead);
    made += coopdsm_rate_converter_read(converter, out, made, ROOM - made);
    coopdsm_rate_converter_destroy(converter);
    return made;
}

TEST(output_k_is_the_input_at_first_plus_k_steps)
{
    static const double cases[][2] = {{1, 0},       {1, 5000}, {1, 0.25},     {0.3, 0.7},
                                      {1.024, 0.1}, {2.4, 0},  {37.5, 9000.5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const double step = cases[i][0];
        const double first = cases[i][1];
        const double frequency = 0.3 / fmax(step, 1);
        for (size_t n = 0; n < COUNT; n++)
            tone[n] = (coopdsm_complex)phasor_of(frequency * (double)n);
        const size_t made = convert(step, first, i);
        check_close(made, (COUNT - first) / step, 1);
        const size_t edge = (size_t)(40 / fmin(step, 1));
        for (size_t k = edge; k + edge < made; k++)
            check_close(cabs(converted[k] - phasor_of(frequency * (first + (double)k * step))), 0,
                        step == 1 && first == floor(first) ? 1e-6 : 2e-3);
    }
}

TEST(nonsense_is_refused)
{
    coopdsm_rate_converter* converter;
    check_refused(coopdsm_rate_converter_create(1, 9, &converter), "channels: ");
    check_refused(coopdsm_rate_converter_create(NAN, 1, &converter), "factor");
    assert_null(converter);
}

RUN_TESTS(cmocka_unit_test(output_k_is_the_input_at_first_plus_k_steps),
          cmocka_unit_test(nonsense_is_refused))
