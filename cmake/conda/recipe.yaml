# SPDX-License-Identifier: GPL-3.0-or-later
# rattler-build build --recipe cmake/conda/recipe.yaml -c conda-forge
package:
  name: gnuradio-coopdsm
  version: 1.1.0

source:
  path: ../..

build:
  number: 0
  skip: not linux
  script:
  - >-
    cmake -S . -B build -G Ninja $CMAKE_ARGS -DCMAKE_BUILD_TYPE=Release
    -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_PREFIX_PATH="$PREFIX"
    -DPython3_EXECUTABLE="$PYTHON" -DCOOPDSM_GNURADIO=ON -DCOOPDSM_PYTHON=ON
  - cmake --build build -j "$CPU_COUNT"
  - cmake --install build

requirements:
  build:
  - ${{ compiler('c') }}
  - ${{ compiler('cxx') }}
  - cmake
  - ninja
  - pkg-config
  host:
  - fftw
  - fmt
  - gnuradio-core >=3.10,<3.11
  - gnuradio-uhd
  - jansson
  - libboost-devel
  - pybind11
  - pybind11-abi
  - python
  - pyyaml
  - spdlog
  - uhd
  - volk
  run:
  - ${{ pin_compatible('gnuradio-core', upper_bound='x.x.x') }}
  - matplotlib-base
  - numpy
  - python
  - pyyaml
  - scipy
  - tqdm

tests:
- script:
  - coopdsm demo --snr 20
  - coopdsm demo --air --snr 20

about:
  summary: Coded cooperative links with differential spatial modulation, for GNU Radio
  license: GPL-3.0-or-later
  license_file: LICENSE
