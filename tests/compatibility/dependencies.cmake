# Built with no help from the current SDK, as their authors would have left them.
file(GLOB frozen_plugins CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/v*/*.c)
foreach(frozen_source IN LISTS frozen_plugins)
  get_filename_component(plugin ${frozen_source} NAME_WE)
  string(REGEX MATCH "^v[0-9]+" release ${plugin})
  add_library(${plugin} MODULE ${frozen_source})
  set_target_properties(${plugin} PROPERTIES
    PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/${release})
  add_dependencies(${test} ${plugin})
endforeach()

# The source of a C++ plugin must go on compiling with the current SDK.
file(GLOB frozen_calls CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/v*/sdk_calls.cpp)
add_library(frozen_sdk_calls OBJECT ${frozen_calls})
target_link_libraries(frozen_sdk_calls PRIVATE spinfinity::sdk)
add_dependencies(${test} frozen_sdk_calls)
