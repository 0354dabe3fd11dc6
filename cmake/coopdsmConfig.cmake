# SPDX-License-Identifier: GPL-3.0-or-later
# find_package(coopdsm) gives coopdsm::coopdsm, the C library.
include("${CMAKE_CURRENT_LIST_DIR}/coopdsmTargets.cmake")
