include(${PROJECT_SOURCE_DIR}/plugins/solvers/shared/library.cmake)
target_link_libraries(${plugin} PRIVATE solver_support ${CMAKE_DL_LIBS})

# The plugin loads OpenBLAS itself, so it must be told of one outside the system's folders.
find_library(OPENBLAS_LIBRARY openblas REQUIRED)
cmake_path(GET OPENBLAS_LIBRARY PARENT_PATH openblas_folder)
if(NOT openblas_folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
  set_target_properties(${plugin} PROPERTIES
    BUILD_RPATH ${openblas_folder} INSTALL_RPATH ${openblas_folder})
endif()
