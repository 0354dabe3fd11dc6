/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SETTINGS_H
#define COOPDSM_SETTINGS_H

#include <gr-coopdsm/base.h>

/**
 * @file
 * The named settings from which everything is made.
 */

/**
 * Named values that describe a scheme and its links. Names and values are those of the command
 * line without the dashes in front: ("info-bits", "2048"). Letter case is ignored, and '_' in a
 * name stands for '-'. What is not set takes the scheme's default.
 */
typedef struct coopdsm_settings coopdsm_settings;

/** What a setting applies to. */
typedef enum {
    COOPDSM_SETTING_SIGNAL = 0,     /**< shapes what is sent, so all nodes must agree on it */
    COOPDSM_SETTING_RECEIVER = 1,   /**< each node's own business */
    COOPDSM_SETTING_LINK = 2,       /**< describes emulated channels */
    COOPDSM_SETTING_SIMULATION = 3, /**< how much of the link a simulation runs */
} coopdsm_setting_group;

/** Describes one setting. */
typedef struct {
    const char* name;            /**< as on the command line, without the dashes in front */
    coopdsm_setting_group group; /**< what it applies to */
    const char* values;          /**< for people: "dsm|sm|single", "1..8", "ideal|DB" */
    const char* help;            /**< what it means */
} coopdsm_setting_info;

/**
 * Lists the settings that exist.
 * @param index Counts from 0.
 * @return A description, or NULL past the last.
 */
COOPDSM_API const coopdsm_setting_info* coopdsm_setting_at(size_t index);

/**
 * Makes settings in which nothing is set.
 * @param[out] settings The new settings.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_settings_create(coopdsm_settings** settings);

/** @param settings The settings to free, or NULL. */
COOPDSM_API void coopdsm_settings_destroy(coopdsm_settings* settings);

/**
 * Checks a value by itself and stores a copy. Whether it suits the others is checked when something
 * is made from them.
 * @param settings The settings.
 * @param name Such as "info-bits".
 * @param value Such as "2048", or NULL to unset it.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_settings_set(coopdsm_settings* settings, const char* name,
                                                const char* value);

/**
 * @param settings The settings.
 * @param name Such as "info-bits".
 * @return The value in its standard spelling, or NULL if it is not set.
 */
COOPDSM_API const char* coopdsm_settings_get(const coopdsm_settings* settings, const char* name);

#endif
