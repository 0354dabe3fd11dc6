# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-coopdsm VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Coded cooperative links with differential spatial modulation")

option(COOPDSM_TESTS "Build the C tests" OFF)
option(COOPDSM_WERROR "Treat warnings as errors" OFF)
set(COOPDSM_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(CompilerOptions)

add_subdirectory(lib)
if(COOPDSM_TESTS)
    enable_testing()
    add_subdirectory(tests/c)
endif()
