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
