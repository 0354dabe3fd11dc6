# SPDX-License-Identifier: GPL-3.0-or-later
enable_language(CXX)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ITPP REQUIRED IMPORTED_TARGET itpp)

add_executable(measure EXCLUDE_FROM_ALL measure.c baselines.c)
target_link_libraries(measure PRIVATE coopdsm_static)

add_executable(measure_itpp EXCLUDE_FROM_ALL measure_itpp.cc)
target_link_libraries(measure_itpp PRIVATE PkgConfig::ITPP)

add_custom_target(bench DEPENDS measure measure_itpp)
