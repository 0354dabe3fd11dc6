/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/volk_warm_up.h"

#include <volk/volk.h>

#include <fenv.h>
#include <pthread.h>

/* Arrays that are aligned and those that are not may get different versions. */
static void call_each_kernel(size_t misalignment)
{
    enum { COUNT = 16 };
    _Alignas(64) lv_32fc_t samples[2][2 * COUNT] = {0};
    _Alignas(64) float parts[COUNT] = {0};
    _Alignas(64) int16_t shorts[2 * COUNT] = {0};
    _Alignas(64) int8_t bytes[2 * COUNT] = {0};
    const lv_32fc_t* in = samples[0] + misalignment;
    lv_32fc_t* out = samples[1];
    volk_16i_s32f_convert_32f(parts, shorts + misalignment, 1, COUNT);
    volk_8i_s32f_convert_32f(parts, bytes + misalignment, 1, COUNT);
    volk_32f_s32f_multiply_32f(parts, (const float*)in, 1, COUNT);
    volk_32f_x2_add_32f(parts, (const float*)in, (const float*)in, COUNT);
    volk_32f_x2_dot_prod_32f(parts, (const float*)in, (const float*)in, COUNT);
    volk_32fc_32f_dot_prod_32fc(out, in, parts, COUNT);
    volk_32fc_conjugate_32fc(out, in, COUNT);
    volk_32fc_deinterleave_32f_x2(parts, (float*)out, in, COUNT);
    volk_32fc_magnitude_squared_32f(parts, in, COUNT);
    volk_32fc_x2_multiply_32fc(out, in, in, COUNT);
}

static void call_both_ways(void)
{
    /* The versions that Orc compiles may change how the thread rounds. */
    fenv_t mode;
    fegetenv(&mode);
    call_each_kernel(0);
    call_each_kernel(1);
    fesetenv(&mode);
}

void volk_warm_up(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, call_both_ways);
}
