# SPDX-License-Identifier: GPL-3.0-or-later
add_library(coopdsm_internal INTERFACE)
target_include_directories(coopdsm_internal INTERFACE
    ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(coopdsm_internal INTERFACE _DEFAULT_SOURCE COOPDSM_VERSION="${PROJECT_VERSION}")
# Without these, every complex product and square root carries a library call for special cases.
target_compile_options(coopdsm_internal INTERFACE
    -fno-math-errno $<$<COMPILE_LANG_AND_ID:C,GNU>:-fcx-limited-range>)

include(Kernels)
coopdsm_add_kernels(${CMAKE_CURRENT_SOURCE_DIR}/kernels kernel_objects)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.c)
list(FILTER core_sources EXCLUDE REGEX "_(vector|plain)\\.c$")
if(COOPDSM_KERNELS_ONLY)
    list(FILTER core_sources INCLUDE REGEX "/lib/(base|kernels|codes|modem)/")
else()
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(CORE_LIBRARIES REQUIRED IMPORTED_TARGET volk>=2.4 jansson fftw3f)
    # It has the lock for FFTW's planner, which GNU Radio uses from other threads.
    find_library(FFTW_THREADS fftw3f_threads REQUIRED
                 HINTS ${CORE_LIBRARIES_LIBRARY_DIRS} ${CORE_LIBRARIES_fftw3f_LIBDIR})
    target_link_libraries(coopdsm_internal INTERFACE ${FFTW_THREADS} PkgConfig::CORE_LIBRARIES)
endif()
add_library(coopdsm_objects OBJECT ${core_sources})
target_link_libraries(coopdsm_objects PRIVATE coopdsm_internal)

add_library(coopdsm SHARED $<TARGET_OBJECTS:coopdsm_objects> ${kernel_objects})
target_include_directories(coopdsm PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(coopdsm PRIVATE coopdsm_internal m)
set_target_properties(coopdsm PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# Tests and benchmarks reach functions that the shared library hides.
add_library(coopdsm_static STATIC EXCLUDE_FROM_ALL
    $<TARGET_OBJECTS:coopdsm_objects> ${kernel_objects})
target_link_libraries(coopdsm_static PUBLIC coopdsm_internal m)
