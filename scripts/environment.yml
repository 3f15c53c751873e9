# What the build needs, from conda-forge, for users without root. See docs/install.md.
name: spinfinity
channels:
  - conda-forge
  - nodefaults
dependencies:
  - binutils
  - c-compiler
  - cxx-compiler
  - cmake >=3.25
  - ninja
  - cli11
  - eigen
  - hdf5 * nompi*
  - libboost-devel
  - libhwy
  - mpfr
  - nlohmann_json
  - openblas
  - spdlog
  - tomlplusplus
  - zlib
  # The Python package.
  - python >=3.10
  - numpy
  - pip
  - pybind11
  - setuptools
  - wheel
  # The tests.
  - catch2
  - h5netcdf
  - h5py
  - make
  - matplotlib-base
  - netcdf4
  - pytest
  - sympy
  - xarray
