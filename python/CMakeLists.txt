# `--target python` lays the package out in BUILD/python, from where it can be imported.

# The system's packages are for the system's interpreter, whatever else is on the PATH.
if(NOT DEFINED Python_EXECUTABLE AND NOT DEFINED ENV{VIRTUAL_ENV}
   AND NOT SPINFINITY_IN_CONDA AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h)
if(NOT Python_FOUND OR NOT PYBIND11_INCLUDE_DIR)
  add_custom_target(python
    COMMAND ${CMAKE_COMMAND} -E echo "The Python package needs python3-dev and pybind11-dev."
    COMMAND ${CMAKE_COMMAND} -E false)
  return()
endif()
find_package(spdlog 1.10 REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/spinfinity)
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
Python_add_library(python_engine MODULE WITH_SOABI ${sources})
compile_by_folder(python_engine)
target_include_directories(python_engine SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_link_libraries(python_engine PRIVATE spinfinity_engine spdlog::spdlog)
target_link_options(python_engine PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(python_engine PROPERTIES
  OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY ${package})

# The package is its own prefix: plugins and data lie where they do under an installed command.
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/spinfinity
  spinfinity/*.py spinfinity/*.pyi spinfinity/py.typed)
file(MAKE_DIRECTORY ${package}/lib/spinfinity ${package}/share)
foreach(file IN LISTS files)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/spinfinity/${file} ${package}/${file} SYMBOLIC)
endforeach()
foreach(folder ${SPINFINITY_PLUGIN_DIR} ${SPINFINITY_DATA_DIR})
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/${folder} ${package}/${folder} SYMBOLIC)
endforeach()

add_custom_target(python)
add_dependencies(python python_engine plugins)
set(SPINFINITY_PYTHON ${Python_EXECUTABLE} PARENT_SCOPE)
