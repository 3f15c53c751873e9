include(${PROJECT_SOURCE_DIR}/plugins/solvers/shared/library.cmake)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
target_link_libraries(${plugin} PRIVATE solver_support Eigen3::Eigen)
