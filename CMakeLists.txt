cmake_minimum_required(VERSION 3.25)
project(spinfinity VERSION 1.1.0 LANGUAGES C CXX
  DESCRIPTION "Spectral methods in space and time, up to null and spatial infinity")

option(SPINFINITY_TESTS "Define the test targets, which `--target tests` builds" ON)
option(SPINFINITY_WERROR "Treat warnings as errors" OFF)
option(SPINFINITY_UNITY "Compile the sources of a folder as one file" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The hot loops are vectorised by hand, so -O3 would only lengthen the build.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${SPINFINITY_WERROR}>:-Werror>)
# This one takes each reference into a tree, found by a temporary key, for a reference to the key.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-dangling-reference>)
endif()

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

# The build tree is laid out like an installed one, so the command finds its files in one way.
set(SPINFINITY_PLUGIN_DIR lib/spinfinity/plugins)
set(SPINFINITY_DATA_DIR share/spinfinity)
# So that an installed program still finds the libraries that lie outside the system's folders.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# A conda environment that supplies the compiler also supplies the libraries and Python.
set(conda_prefix "$ENV{CONDA_PREFIX}")
if(conda_prefix)
  cmake_path(IS_PREFIX conda_prefix ${CMAKE_CXX_COMPILER} SPINFINITY_IN_CONDA)
endif()
if(SPINFINITY_IN_CONDA)
  list(APPEND CMAKE_PREFIX_PATH ${conda_prefix})
  list(APPEND CMAKE_INSTALL_RPATH ${conda_prefix}/lib)
endif()

# What both the core and the solvers use. No one request finds both Eigen 3.4 and Eigen 5.
find_package(Threads REQUIRED)
set(given_eigen ${Eigen3_DIR})
find_package(Eigen3 5 QUIET NO_MODULE)
if(NOT Eigen3_FOUND)
  find_package(Eigen3 3.4 REQUIRED NO_MODULE HINTS ${given_eigen})
endif()
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

include(scripts/unity.cmake)
add_subdirectory(sdk)
add_subdirectory(core)
add_subdirectory(plugins)
add_subdirectory(configs)
add_subdirectory(python EXCLUDE_FROM_ALL)
include(scripts/install.cmake)

if(SPINFINITY_TESTS)
  enable_testing()
  add_subdirectory(tests EXCLUDE_FROM_ALL)
endif()
