# add_test_plugin(FOLDER NAME ...) builds tests/FOLDER/NAME.so in the build tree.
function(add_test_plugin folder name)
  spinfinity_add_plugin(${folder}-${name} ${ARGN})
  set_target_properties(${folder}-${name} PROPERTIES
    OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/${folder})
  add_dependencies(${test} ${folder}-${name})
endfunction()

add_test_plugin(fixtures faulty sdk/fixtures/faulty.cpp)
add_test_plugin(fixtures no-symbol sdk/fixtures/no_symbol.c)
add_test_plugin(fixtures shapes sdk/fixtures/shapes.cpp)

# The tests build these as a user would. This target only tells clang-tidy how.
file(GLOB sdk_sources CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/sdk/examples/*/*.c* ${PROJECT_SOURCE_DIR}/sdk/templates/*/*.cpp)
add_library(sdk_sources OBJECT ${sdk_sources})
target_link_libraries(sdk_sources PRIVATE spinfinity::sdk)
