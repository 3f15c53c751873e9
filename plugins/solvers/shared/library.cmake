# The kernels and the LU factorisations that the solvers share.
include_guard(GLOBAL)

file(GLOB shared_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
add_library(solver_support STATIC ${shared_sources})
compile_by_folder(solver_support)
target_include_directories(solver_support
  PUBLIC ${PROJECT_SOURCE_DIR}/plugins PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_link_libraries(solver_support PUBLIC spinfinity::sdk Threads::Threads PRIVATE Eigen3::Eigen)
# Plain loops over arrays are worth vectorising here, which GCC's -O2 thinks too costly.
target_compile_options(solver_support PUBLIC -ftree-vectorize)
