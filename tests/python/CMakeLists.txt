if(NOT SPINFINITY_PYTHON)
  message(STATUS "Without python3-dev and pybind11-dev, the Python package is not tested")
  return()
endif()

add_library(restricted_system MODULE restricted_system.c)
set_target_properties(restricted_system PROPERTIES C_VISIBILITY_PRESET default)
target_link_libraries(restricted_system PRIVATE ${CMAKE_DL_LIBS})

add_dependencies(tests python spinfinity restricted_system)
file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE "test_" "python/" name ${name})
  add_test(NAME ${name} COMMAND ${SPINFINITY_PYTHON} -B -m pytest -q -p no:cacheprovider ${file})
  set_property(TEST ${name} PROPERTY ENVIRONMENT
    PYTHONPATH=${PROJECT_BINARY_DIR}/python SPINFINITY_COMMAND=$<TARGET_FILE:spinfinity>
    RESTRICTED_SYSTEM=$<TARGET_FILE:restricted_system>)
endforeach()
