/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The input is lines of NAME=VALUE. They simulate a frame, or are refused by a setting's name. */
#include <gr-coopdsm/simulation.h>

#include <stdlib.h>
#include <string.h>

static void check_refusal(void)
{
    const coopdsm_setting_info* info;
    for (size_t i = 0; (info = coopdsm_setting_at(i)); i++)
        if (strncmp(coopdsm_last_error(), info->name, strlen(info->name)) == 0)
            return;
    abort();
}

static void read_lines(char* text, coopdsm_settings* settings)
{
    for (char* line; (line = strtok_r(text, "\n", &text));) {
        char* value = strchr(line, '=');
        if (value) {
            *value = '\0';
            coopdsm_settings_set(settings, line, value + 1);
        }
    }
    /* Short frames keep it quick, and other interleavers would open files. */
    const char* bits = coopdsm_settings_get(settings, "info-bits");
    if (bits && strlen(bits) > 2)
        coopdsm_settings_set(settings, "info-bits", "100");
    coopdsm_settings_set(settings, "interleaver", "random");
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    char text[512] = "";
    memcpy(text, data, size < sizeof text ? size : sizeof text - 1);
    coopdsm_settings* settings = NULL;
    coopdsm_scheme* scheme = NULL;
    coopdsm_simulation* simulation = NULL;
    coopdsm_counts counts = {0};
    if (coopdsm_settings_create(&settings) || coopdsm_settings_set(settings, "info-bits", "11") ||
        coopdsm_settings_set(settings, "rm-selection", "random"))
        abort();
    read_lines(text, settings);
    if (coopdsm_scheme_create(settings, &scheme) ||
        coopdsm_simulation_create(scheme, settings, &simulation))
        check_refusal();
    else if (coopdsm_simulation_run(simulation, 5, 0, 1, &counts) || counts.frames != 1)
        abort();
    coopdsm_simulation_destroy(simulation);
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings_destroy(settings);
    return 0;
}
