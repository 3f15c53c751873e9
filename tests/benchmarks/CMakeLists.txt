# `--target benchmarks` builds what tests/benchmarks/run needs, and the micro-benchmarks.
find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  return()
endif()
include(${PROJECT_SOURCE_DIR}/tests/plugins/solvers/models.cmake)

add_executable(micro_benchmarks micro_benchmarks.cpp)
target_link_libraries(micro_benchmarks
  PRIVATE solver_models solver_support spinfinity_engine benchmark::benchmark_main)

set(sdirk ${PROJECT_SOURCE_DIR}/plugins/solvers/bicgstab-sdirk)
add_executable(rival_benchmarks least_squares_rivals.cpp lu_rivals.cpp pencil_rivals.cpp
  product_rivals.cpp ${sdirk}/packed_lu.cpp)
target_link_libraries(rival_benchmarks PRIVATE
  solver_support spinfinity_engine Eigen3::Eigen ${OPENBLAS_LIBRARY} benchmark::benchmark_main)

add_executable(dgesv_seconds dgesv_seconds.cpp)
target_link_libraries(dgesv_seconds PRIVATE ${OPENBLAS_LIBRARY})

set_target_properties(micro_benchmarks rival_benchmarks dgesv_seconds PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
add_custom_target(benchmarks
  DEPENDS spinfinity plugins python micro_benchmarks rival_benchmarks dgesv_seconds)
