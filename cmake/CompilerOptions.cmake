# SPDX-License-Identifier: GPL-3.0-or-later
set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra "$<$<COMPILE_LANGUAGE:C>:-Wshadow;-Wvla;-Wmissing-prototypes>")
if(COOPDSM_WERROR)
    add_compile_options(-Werror)
endif()
if(COOPDSM_SANITIZE)
    # With -O3 the kernels take ten times as long to compile. GCC warns about paths that only the
    # sanitizers' checks add.
    add_compile_options(-fsanitize=${COOPDSM_SANITIZE} -fno-sanitize-recover=all -g1 -O1
        "$<$<C_COMPILER_ID:GNU>:-Wno-format-truncation;-Wno-maybe-uninitialized>")
    add_link_options(-fsanitize=${COOPDSM_SANITIZE})
    # GCC's sign for the kernels not to unroll, which Clang lacks. It saves five minutes.
    add_compile_definitions($<$<C_COMPILER_ID:Clang>:__SANITIZE_ADDRESS__>)
endif()
if(COOPDSM_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()
