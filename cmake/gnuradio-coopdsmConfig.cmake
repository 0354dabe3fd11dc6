# SPDX-License-Identifier: GPL-3.0-or-later
# find_package(gnuradio-coopdsm) gives gnuradio::gnuradio-coopdsm, the blocks for C++.
include(CMakeFindDependencyMacro)
find_dependency(Gnuradio 3.10 COMPONENTS blocks fft filter)
find_dependency(coopdsm HINTS "${CMAKE_CURRENT_LIST_DIR}/../coopdsm")
include("${CMAKE_CURRENT_LIST_DIR}/gnuradio-coopdsmTargets.cmake")
