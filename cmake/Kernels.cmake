# SPDX-License-Identifier: GPL-3.0-or-later
# Compiles each NAME_vector.c once per instruction set. Where there is no NAME_plain.c, the same
# source, one lane wide, is the plain version.
set(COOPDSM_ISAS plain portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
    list(APPEND COOPDSM_ISAS avx2 avx512)
endif()
set(COOPDSM_FLAGS_avx2 -mavx2 -mfma -mbmi2)
set(COOPDSM_FLAGS_avx512 ${COOPDSM_FLAGS_avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl
    -mprefer-vector-width=512)
if(COOPDSM_SANITIZE)
    # Checks take long to optimise, which is wasted on kernels that this processor cannot run.
    include(CheckCSourceRuns)
    check_c_source_runs("int main(void) { return !__builtin_cpu_supports(\"avx512f\"); }"
                        COOPDSM_RUNS_AVX512)
    if(NOT COOPDSM_RUNS_AVX512)
        list(APPEND COOPDSM_FLAGS_avx512 -O0)
    endif()
else()
    # The plain kernels are only a reference, and -O3 would more than double their time to compile.
    set(COOPDSM_FLAGS_plain $<$<CONFIG:Release>:-O2>)
endif()

function(coopdsm_add_kernels directory objects)
    file(GLOB_RECURSE vector_sources CONFIGURE_DEPENDS ${directory}/*_vector.c)
    file(GLOB_RECURSE plain_sources CONFIGURE_DEPENDS ${directory}/*_plain.c)
    foreach(isa IN LISTS COOPDSM_ISAS)
        set(sources ${vector_sources})
        if(isa STREQUAL plain)
            foreach(plain IN LISTS plain_sources)
                string(REGEX REPLACE "_plain\\.c$" "_vector.c" replaced "${plain}")
                list(REMOVE_ITEM sources "${replaced}")
            endforeach()
            list(APPEND sources ${plain_sources})
        endif()
        add_library(kernels_${isa} OBJECT ${sources})
        target_link_libraries(kernels_${isa} PRIVATE coopdsm_internal)
        target_compile_definitions(kernels_${isa} PRIVATE KERNEL_ISA=${isa} KERNEL_ISA_${isa})
        target_compile_options(kernels_${isa} PRIVATE ${COOPDSM_FLAGS_${isa}}
            -ffp-contract=fast -fno-strict-aliasing)
        if(COOPDSM_SANITIZE AND isa MATCHES "^avx")
            # These builds hardly optimise, so reading this header is most of their time.
            target_precompile_headers(kernels_${isa} PRIVATE <immintrin.h>)
        endif()
        list(APPEND all $<TARGET_OBJECTS:kernels_${isa}>)
    endforeach()
    set(${objects} ${all} PARENT_SCOPE)
endfunction()
