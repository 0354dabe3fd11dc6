# SPDX-License-Identifier: GPL-3.0-or-later
# UHD tries to load every file in a folder of modules, so this one gets a folder to itself.
file(GLOB emulator_sources CONFIGURE_DEPENDS *.cc)
add_library(coopdsm-usrp MODULE ${emulator_sources})
# Every program that uses UHD loads it, whichever libcoopdsm that program may have. So it has a
# private copy of the little that it needs.
target_link_libraries(coopdsm-usrp PRIVATE coopdsm_static PkgConfig::UHD Boost::boost)
target_link_options(coopdsm-usrp PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_compile_options(coopdsm-usrp PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(coopdsm-usrp PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/uhd-modules
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
