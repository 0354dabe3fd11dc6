// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_API_H
#define COOPDSM_BLOCKS_API_H

/// @file
/// What the blocks' library exports.

/// Marks a class or function that the library exports.
#define COOPDSM_BLOCKS_API __attribute__((visibility("default")))

#endif
