# SPDX-License-Identifier: GPL-3.0-or-later
# Finds GNU Radio, Python and pybind11. The C library needs none of them.
if(NOT COOPDSM_GNURADIO AND NOT COOPDSM_PYTHON)
    return()
endif()

include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER OR NOT "${COOPDSM_GNURADIO}${COOPDSM_PYTHON}" MATCHES "^(AUTO|OFF)+$")
    enable_language(CXX)
else()
    message(WARNING "There is no C++ compiler, so only the C library is built.")
    return()
endif()

function(coopdsm_strictness option result)
    if(${option} STREQUAL AUTO)
        set(${result} QUIET PARENT_SCOPE)
    else()
        set(${result} REQUIRED PARENT_SCOPE)
    endif()
endfunction()

# The first python3 on the PATH is often pyenv's or a virtual environment's, without GNU Radio.
function(coopdsm_choose_python)
    string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
    foreach(module gnuradio.gr numpy)
        foreach(folder IN LISTS folders)
            execute_process(COMMAND ${folder}/python3 -c "import ${module}"
                            RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
            if(status EQUAL 0)
                set(Python3_EXECUTABLE ${folder}/python3 CACHE FILEPATH "The Python to build for")
                return()
            endif()
        endforeach()
    endforeach()
endfunction()

if(COOPDSM_PYTHON)
    coopdsm_strictness(COOPDSM_PYTHON strictness)
    if(NOT Python3_EXECUTABLE)
        coopdsm_choose_python()
    endif()
    find_package(Python3 3.9 ${strictness} COMPONENTS Interpreter Development.Module)
    if(Python3_FOUND)
        find_package(pybind11 ${strictness} CONFIG)
    endif()
    if(NOT pybind11_FOUND)
        message(WARNING "Without Python's headers and pybind11 (python3-dev, pybind11-dev), the "
                        "Python package and the coopdsm command are left out.")
    endif()
endif()

if(COOPDSM_GNURADIO)
    coopdsm_strictness(COOPDSM_GNURADIO strictness)
    # Else GNU Radio's package looks for Boost's test library, and for a Python of its own.
    set(ENABLE_PYTHON OFF CACHE INTERNAL "")
    set(ENABLE_TESTING OFF CACHE INTERNAL "")
    find_package(Gnuradio 3.10 ${strictness} COMPONENTS blocks fft filter)
    if(NOT Gnuradio_FOUND)
        message(WARNING "Without GNU Radio 3.10 (gnuradio-dev), the blocks are left out.")
    endif()
endif()

if(Gnuradio_FOUND AND pybind11_FOUND)
    include(BindingAbi)
    coopdsm_match_binding_abi()
endif()

# Nothing but the emulated USRP links to UHD. The blocks use its headers to ask a USRP the time.
if(Gnuradio_FOUND)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(UHD QUIET IMPORTED_TARGET uhd>=4.0)
    if(NOT UHD_FOUND)
        message(WARNING "Without UHD 4's headers (libuhd-dev), the emulated USRP is left out, and "
                        "a Radio Source goes by the computer's clock instead of its USRP's.")
    endif()
endif()
