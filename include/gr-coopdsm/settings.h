/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SETTINGS_H
#define COOPDSM_SETTINGS_H

#include <gr-coopdsm/base.h>

/**
 * Named values that describe a scheme and its links. Names and values are those of the command
 * line without the dashes in front: ("info-bits", "2048"). Letter case is ignored, and '_' in a
 * name stands for '-'. What is not set takes the scheme's default.
 */
typedef struct coopdsm_settings coopdsm_settings;

typedef enum {
    COOPDSM_SETTING_SIGNAL = 0,     /**< shapes what is sent, so all nodes must agree on it */
    COOPDSM_SETTING_RECEIVER = 1,   /**< each node's own business */
    COOPDSM_SETTING_LINK = 2,       /**< describes emulated channels */
    COOPDSM_SETTING_SIMULATION = 3, /**< how much of the link a simulation runs */
} coopdsm_setting_group;

typedef struct {
    const char* name;
    coopdsm_setting_group group;
    const char* values; /**< for people: "dsm|sm|single", "1..8", "ideal|DB" */
    const char* help;
} coopdsm_setting_info;

/** Lists the settings that exist. NULL past the last. */
COOPDSM_API const coopdsm_setting_info* coopdsm_setting_at(size_t index);

COOPDSM_API coopdsm_status coopdsm_settings_create(coopdsm_settings** settings);
COOPDSM_API void coopdsm_settings_destroy(coopdsm_settings* settings);

/** Checks the value by itself and stores a copy. NULL unsets. */
COOPDSM_API coopdsm_status coopdsm_settings_set(coopdsm_settings* settings, const char* name,
                                                const char* value);

/** The value in its standard spelling, or NULL if it is not set. */
COOPDSM_API const char* coopdsm_settings_get(const coopdsm_settings* settings, const char* name);

#endif
