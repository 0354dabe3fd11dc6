# SPDX-License-Identifier: GPL-3.0-or-later
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/coopdsm_cli ${PROJECT_BINARY_DIR}/python/coopdsm_cli
     SYMBOLIC)
set(MODULES_FROM_BIN ../python)
configure_file(coopdsm ${PROJECT_BINARY_DIR}/bin/coopdsm @ONLY)
