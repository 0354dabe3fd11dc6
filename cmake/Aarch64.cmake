# SPDX-License-Identifier: GPL-3.0-or-later
# The toolchain for testing the kernels on 64-bit ARM, under qemu-user.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -L /usr/aarch64-linux-gnu)
# The other rooms need VOLK and Jansson, which the cross compiler does not come with.
set(COOPDSM_KERNELS_ONLY ON)
