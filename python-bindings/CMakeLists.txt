# SPDX-License-Identifier: GPL-3.0-or-later
# The build tree holds the package as python/gnuradio/coopdsm, with links to the Python sources.
set(package ${PROJECT_BINARY_DIR}/python/gnuradio/coopdsm)
file(MAKE_DIRECTORY ${package})
file(GLOB old_entries ${package}/*)
foreach(entry IN LISTS old_entries)
    if(IS_SYMLINK ${entry})
        file(REMOVE ${entry})
    endif()
endforeach()
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/coopdsm coopdsm/*)
list(REMOVE_ITEM entries __pycache__)
foreach(entry IN LISTS entries)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/coopdsm/${entry} ${package}/${entry} SYMBOLIC)
endforeach()

# A folder's files are compiled as one unit, because pybind11's headers take most of the time.
function(coopdsm_add_module folder library)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
    pybind11_add_module(_${folder} MODULE NO_EXTRAS ${sources})
    target_link_libraries(_${folder} PRIVATE ${library} coopdsm)
    target_include_directories(_${folder} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_options(_${folder} PRIVATE -O1)
    set_target_properties(_${folder} PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

coopdsm_add_module(core coopdsm)
if(TARGET gnuradio-coopdsm)
    coopdsm_add_module(blocks gnuradio-coopdsm)
    file(GLOB descriptors CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/grc/*.block.yml)
    add_custom_command(
        OUTPUT ${package}/_block_help.json DEPENDS block_help.py ${descriptors} VERBATIM
        COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/block_help.py
                ${PROJECT_SOURCE_DIR}/grc ${package}/_block_help.json)
    add_custom_target(block_help ALL DEPENDS ${package}/_block_help.json)
endif()
