find_package(Boost 1.74 REQUIRED CONFIG)
find_package(spdlog 1.10 REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS *.cpp)
file(GLOB command_sources CONFIGURE_DEPENDS commands/cli/*.cpp)
list(REMOVE_ITEM engine_sources ${command_sources})

add_library(spinfinity_engine STATIC ${engine_sources})
target_include_directories(spinfinity_engine PUBLIC . PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_link_libraries(spinfinity_engine
  PUBLIC spinfinity::sdk ${MPFR_LIBRARY} ${GMP_LIBRARY} Threads::Threads
  PRIVATE Boost::headers Eigen3::Eigen spdlog::spdlog tomlplusplus::tomlplusplus
          nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_compile_definitions(spinfinity_engine
  PUBLIC SPINFINITY_VERSION="${PROJECT_VERSION}"
  PRIVATE BOOST_DLL_USE_STD_FS
          SPINFINITY_PLUGIN_DIR="${SPINFINITY_PLUGIN_DIR}"
          SPINFINITY_DATA_DIR="${SPINFINITY_DATA_DIR}")
compile_by_folder(spinfinity_engine)
include(output/results/hdf5.cmake)

add_executable(spinfinity ${command_sources})
compile_by_folder(spinfinity)
target_link_libraries(spinfinity PRIVATE spinfinity_engine spdlog::spdlog CLI11::CLI11)
set_target_properties(spinfinity PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Their plain loops over the grid are worth vectorising.
set_source_files_properties(
  engine/discrete/cell_operator.cpp engine/linear/refinement.cpp engine/methods/march.cpp
  engine/methods/slab_solver.cpp foundation/expression/evaluation.cpp
  foundation/numeric/multiply_sliced.cpp foundation/numeric/polynomials.cpp
  foundation/numeric/series.cpp
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

# Symbols are bound in one pass at start-up, as plugins' are, and not one by one during a solve.
target_link_options(spinfinity PRIVATE LINKER:-z,now)
# For commands/cli/allocation.cpp.
target_link_options(spinfinity PRIVATE LINKER:--wrap=malloc,--wrap=realloc)
