# Each folder KIND/NAME with a source file is one library. One that needs more than the SDK has a
# dependencies.cmake, which sees its target as ${plugin}.
add_custom_target(plugins)
file(GLOB sources CONFIGURE_DEPENDS */*/*.cpp)
list(TRANSFORM sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
list(FILTER folders EXCLUDE REGEX "/shared$")  # code that several plugins of a kind use

foreach(folder IN LISTS folders)
  cmake_path(GET folder FILENAME plugin)
  file(GLOB own_sources ${folder}/*.cpp)
  spinfinity_add_plugin(${plugin} ${own_sources})
  list(LENGTH own_sources count)
  if(count GREATER 1)
    compile_by_folder(${plugin})
  endif()
  target_include_directories(${plugin} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  set_target_properties(${plugin} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${SPINFINITY_PLUGIN_DIR})
  include(${folder}/dependencies.cmake OPTIONAL)
  add_dependencies(plugins ${plugin})
endforeach()
