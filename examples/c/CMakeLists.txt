# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(relay_link LANGUAGES C)

find_package(coopdsm 1.0 REQUIRED)
add_executable(relay_link relay_link.c)
target_link_libraries(relay_link PRIVATE coopdsm::coopdsm)
