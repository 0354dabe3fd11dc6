/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/volk_warm_up.h"

#include <volk/volk.h>

#include <pthread.h>

static void call_each_kernel(void)
{
    enum { COUNT = 16 };
    _Alignas(64) lv_32fc_t in[COUNT] = {0}, out[COUNT];
    _Alignas(64) float parts[COUNT] = {0};
    _Alignas(64) int16_t shorts[COUNT] = {0};
    _Alignas(64) int8_t bytes[COUNT] = {0};
    volk_16i_s32f_convert_32f(parts, shorts, 1, COUNT);
    volk_8i_s32f_convert_32f(parts, bytes, 1, COUNT);
    volk_32f_s32f_multiply_32f(parts, parts, 1, COUNT);
    volk_32fc_magnitude_squared_32f(parts, in, COUNT);
    volk_32fc_32f_dot_prod_32fc(out, in, parts, COUNT);
    volk_32fc_x2_conjugate_dot_prod_32fc(out, in, in, COUNT);
    volk_32fc_x2_multiply_32fc(out, in, in, COUNT);
}

void volk_warm_up(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, call_each_kernel);
}
