# SPDX-License-Identifier: GPL-3.0-or-later
# Every installed part finds the others by a relative path, so any prefix works, without ldconfig.
include(CMakePackageConfigHelpers)

# The way from one installed folder to another. Each is relative to the prefix, or absolute.
function(coopdsm_path_between from to result)
    get_filename_component(from "${from}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    get_filename_component(to "${to}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    file(RELATIVE_PATH path "${from}" "${to}")
    set(${result} "${path}" PARENT_SCOPE)
endfunction()

# find_package(NAME) gives the target NAMESPACE::NAME.
function(coopdsm_install_library name namespace)
    set(folder ${CMAKE_INSTALL_LIBDIR}/cmake/${name})
    install(TARGETS ${name} EXPORT ${name} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
    install(EXPORT ${name} NAMESPACE ${namespace}:: FILE ${name}Targets.cmake DESTINATION ${folder})
    write_basic_package_version_file(${name}ConfigVersion.cmake COMPATIBILITY SameMajorVersion)
    install(FILES cmake/${name}Config.cmake ${PROJECT_BINARY_DIR}/${name}ConfigVersion.cmake
            DESTINATION ${folder})
endfunction()

coopdsm_install_library(coopdsm coopdsm)
install(DIRECTORY include/gr-coopdsm DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} PATTERN blocks EXCLUDE)
coopdsm_path_between(${CMAKE_INSTALL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_INCLUDEDIR} TO_HEADERS)
configure_file(cmake/coopdsm.pc.in coopdsm.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/coopdsm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/coopdsm
        PATTERN __pycache__ EXCLUDE)

set(blocks_folder ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
if(TARGET gnuradio-coopdsm)
    set_target_properties(gnuradio-coopdsm PROPERTIES INSTALL_RPATH "$ORIGIN"
                          INSTALL_RPATH_USE_LINK_PATH ON)
    coopdsm_install_library(gnuradio-coopdsm gnuradio)
    install(DIRECTORY include/gr-coopdsm/blocks DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/gr-coopdsm)
endif()
# UHD looks here by itself if it has the same prefix.
set(uhd_folder ${CMAKE_INSTALL_LIBDIR}/uhd/modules)
if(TARGET coopdsm-usrp)
    set_target_properties(coopdsm-usrp PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS coopdsm-usrp LIBRARY DESTINATION ${uhd_folder})
endif()
if(TARGET _blocks)
    install(DIRECTORY grc/ DESTINATION ${blocks_folder} FILES_MATCHING PATTERN *.yml)
endif()

if(TARGET _core)
    # On Debian this is lib/python3.N/dist-packages, which Python searches in /usr and /usr/local.
    execute_process(
        COMMAND ${Python3_EXECUTABLE} -c
                "import os, sysconfig as s; print(os.path.relpath(*map(s.get_path, ['platlib', 'data'])))"
        OUTPUT_VARIABLE default_folder OUTPUT_STRIP_TRAILING_WHITESPACE)
    set(GR_PYTHON_DIR "" CACHE STRING "Where Python modules go, if not where Python puts them")
    if(NOT GR_PYTHON_DIR)
        set(GR_PYTHON_DIR ${default_folder})
    endif()
    set(package_folder ${GR_PYTHON_DIR}/gnuradio/coopdsm)

    coopdsm_path_between(${package_folder} ${CMAKE_INSTALL_LIBDIR} to_libraries)
    foreach(module _core _blocks)
        if(TARGET ${module})
            set_target_properties(${module} PROPERTIES INSTALL_RPATH "$ORIGIN/${to_libraries}"
                                  INSTALL_RPATH_USE_LINK_PATH ON)
            install(TARGETS ${module} LIBRARY DESTINATION ${package_folder})
        endif()
    endforeach()
    install(DIRECTORY python-bindings/coopdsm/ DESTINATION ${package_folder}
            PATTERN __pycache__ EXCLUDE)
    if(TARGET _blocks)
        install(FILES ${PROJECT_BINARY_DIR}/python/gnuradio/coopdsm/_block_help.json
                DESTINATION ${package_folder})
    endif()
    install(DIRECTORY apps/coopdsm_cli DESTINATION ${GR_PYTHON_DIR} PATTERN __pycache__ EXCLUDE)

    coopdsm_path_between(${CMAKE_INSTALL_BINDIR} ${GR_PYTHON_DIR} to_modules)
    coopdsm_path_between(${CMAKE_INSTALL_BINDIR} ${blocks_folder} to_blocks)
    coopdsm_path_between(${CMAKE_INSTALL_BINDIR} ${uhd_folder} to_uhd)
    coopdsm_configure_command(${PROJECT_BINARY_DIR}/to-install ${to_modules} ${to_blocks} ${to_uhd})
    install(PROGRAMS ${PROJECT_BINARY_DIR}/to-install/coopdsm DESTINATION ${CMAKE_INSTALL_BINDIR})
endif()

add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake
                  VERBATIM)
