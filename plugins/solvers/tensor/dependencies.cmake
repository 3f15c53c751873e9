include(${PROJECT_SOURCE_DIR}/plugins/solvers/shared/library.cmake)
target_link_libraries(${plugin} PRIVATE solver_support Eigen3::Eigen)
