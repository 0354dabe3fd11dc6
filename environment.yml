# SPDX-License-Identifier: GPL-3.0-or-later
# All that ./run needs, from conda-forge:  conda env create -f environment.yml
name: coopdsm
channels:
- conda-forge
dependencies:
- gnuradio-core >=3.10,<3.11
- libboost-devel
- pybind11
- gnuradio-grc
- gnuradio-qtgui
# Later builds are for Qt 6, and GNU Radio's Qt 5 sinks abort with them.
- qwt=6.3.0=*_0
- gnuradio-soapy
- gnuradio-uhd
- c-compiler
- cxx-compiler
- cmake
- ninja
- pkg-config
- fftw
- jansson
- volk
- numpy
- scipy
- matplotlib-base
- pyyaml
- tqdm
# For ./run test
- mpi4py
- openmpi
- pytest
- pytest-xdist
