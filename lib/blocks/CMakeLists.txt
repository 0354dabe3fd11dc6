# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB_RECURSE block_sources CONFIGURE_DEPENDS *.cc)
add_library(gnuradio-coopdsm SHARED ${block_sources})
target_include_directories(gnuradio-coopdsm PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(gnuradio-coopdsm
    PUBLIC coopdsm gnuradio::gnuradio-runtime
    PRIVATE gnuradio::gnuradio-blocks Volk::volk)
# The blocks only move data, and GNU Radio's headers take longer to compile than they do.
target_compile_options(gnuradio-coopdsm PRIVATE $<$<CONFIG:Release>:-O2>)
# Two units, so that an edit does not compile all blocks, and two cores can each take one.
foreach(source IN LISTS block_sources)
    if(source MATCHES "/blocks/(base|parts)/[^/]*$")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP parts)
    else()
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP nodes)
    endif()
endforeach()
set_target_properties(gnuradio-coopdsm PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
