# SPDX-License-Identifier: GPL-3.0-or-later
# Two pybind11 modules know each other's types only if they have the same internals string, which
# names pybind11's ABI and the compiler's. Ours must have that of GNU Radio's gr_python, or the
# blocks compile and then fail to load with `unknown base type`.

# The string that our compiler and pybind11 give with these definitions.
function(coopdsm_our_binding_abi result)
    set(source ${PROJECT_BINARY_DIR}/CMakeFiles/binding_abi.cc)
    file(WRITE ${source} "#include <pybind11/pybind11.h>\nCOOPDSM_ABI PYBIND11_INTERNALS_ID\n")
    set(folders ${pybind11_INCLUDE_DIR} ${Python3_INCLUDE_DIRS})
    list(TRANSFORM folders PREPEND -I)
    list(TRANSFORM ARGN PREPEND -D)
    separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS}")
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${flags} -std=c++17 -E -P ${folders} ${ARGN} ${source}
                    OUTPUT_VARIABLE text ERROR_QUIET)
    string(REGEX MATCH "COOPDSM_ABI[^\n]*" text "${text}")
    string(REGEX REPLACE "COOPDSM_ABI|[\" ]" "" text "${text}")
    set(${result} "${text}" PARENT_SCOPE)
endfunction()

function(coopdsm_match_binding_abi)
    execute_process(
        COMMAND ${Python3_EXECUTABLE} -c "from gnuradio.gr import gr_python; print(gr_python.__file__)"
        OUTPUT_VARIABLE module OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(NOT EXISTS "${module}")
        return()
    endif()
    set(pattern "__pybind11_internals_v[0-9]+[A-Za-z0-9_]*__")
    file(STRINGS ${module} theirs REGEX ${pattern} LIMIT_COUNT 1)
    string(REGEX MATCH ${pattern} theirs "${theirs}")
    coopdsm_our_binding_abi(ours)
    if(NOT theirs OR NOT ours OR ours STREQUAL theirs)
        return()
    endif()
    # conda-forge leaves the compiler out of the string, since its packages all have one C++ ABI.
    set(without_compiler [[PYBIND11_COMPILER_TYPE=""]] [[PYBIND11_BUILD_ABI=""]])
    coopdsm_our_binding_abi(plain ${without_compiler})
    if(plain STREQUAL theirs)
        set_property(TARGET pybind11::module APPEND PROPERTY INTERFACE_COMPILE_DEFINITIONS
                     ${without_compiler})
        return()
    endif()
    message(FATAL_ERROR
        "The blocks would not load in this GNU Radio. Its bindings have\n  ${theirs}\n"
        "and pybind11 ${pybind11_VERSION} from ${pybind11_DIR} with ${CMAKE_CXX_COMPILER} gives\n"
        "  ${ours}\n"
        "Configure a fresh build folder with the pybind11 and the compiler that "
        "`gnuradio-config-info --pybind --cxx` names, through -Dpybind11_DIR= and "
        "-DCMAKE_CXX_COMPILER=. Under conda, `conda install pybind11=VERSION` gets the first. "
        "-DCOOPDSM_GNURADIO=OFF builds all but the blocks.")
endfunction()
