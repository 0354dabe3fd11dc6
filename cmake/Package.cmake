# SPDX-License-Identifier: GPL-3.0-or-later
# `cpack` in the build folder makes a Debian package of whatever was built.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-coopdsm developers <gr-coopdsm@example.invalid>"
    CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "GNU Radio blocks, a C library and a simulator for relay links with distributed\n\
turbo, Reed-Muller and trellis codes.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(depends)
if(TARGET _core)
    set(python ${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR})
    math(EXPR next_minor "${Python3_VERSION_MINOR} + 1")
    list(APPEND depends "python3 (>= ${python})" "python3 (<< 3.${next_minor})" python3-numpy
         python3-scipy python3-matplotlib python3-tqdm python3-yaml)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-mpi4py)
    set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/prerm)
endif()
if(TARGET _blocks)
    list(APPEND depends gnuradio gir1.2-gtk-3.0)
endif()
list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
include(CPack)
