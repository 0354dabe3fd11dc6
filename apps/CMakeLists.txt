# SPDX-License-Identifier: GPL-3.0-or-later
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/coopdsm_cli ${PROJECT_BINARY_DIR}/python/coopdsm_cli
     SYMBOLIC)

# The command, and what `coopdsm doctor` knows of the build. Folders are relative to the command.
function(coopdsm_configure_command folder MODULES_FROM_BIN BLOCKS_FROM_BIN UHD_FROM_BIN)
    if(NOT TARGET _blocks)
        set(Gnuradio_VERSION "")
    endif()
    configure_file(${PROJECT_SOURCE_DIR}/apps/coopdsm ${folder}/coopdsm @ONLY)
endfunction()

file(RELATIVE_PATH blocks ${PROJECT_BINARY_DIR}/bin ${PROJECT_SOURCE_DIR}/grc)
coopdsm_configure_command(${PROJECT_BINARY_DIR}/bin ../python ${blocks} ../uhd-modules)
