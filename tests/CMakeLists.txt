find_package(Catch2 REQUIRED)

add_custom_target(tests)

add_library(test_harness OBJECT)
file(GLOB harness_sources CONFIGURE_DEPENDS harness/*.cpp)
target_sources(test_harness PRIVATE ${harness_sources})
target_include_directories(test_harness PUBLIC .)
target_link_libraries(test_harness PUBLIC spinfinity_engine Catch2::Catch2)
target_compile_definitions(test_harness PUBLIC CATCH_MAJOR_VERSION=${Catch2_VERSION_MAJOR}
  SOURCE_DIRECTORY="${PROJECT_SOURCE_DIR}" BUILD_DIRECTORY="${PROJECT_BINARY_DIR}")
# Tests spend their time in the engine, and compile twice as fast unoptimised.
target_compile_options(test_harness PUBLIC -O0)

# Each folder with *_test.cpp files is one program and one CTest test: core/engine is
# test_core_engine. One that needs more has a dependencies.cmake, which sees it as ${test}.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)

foreach(folder IN LISTS folders)
  string(MAKE_C_IDENTIFIER "test_${folder}" test)
  file(GLOB own_sources ${folder}/*_test.cpp)
  add_executable(${test} ${own_sources})
  compile_by_folder(${test})
  target_link_libraries(${test} PRIVATE test_harness)
  add_dependencies(${test} spinfinity plugins)
  include(${CMAKE_CURRENT_SOURCE_DIR}/${folder}/dependencies.cmake OPTIONAL)
  add_dependencies(tests ${test})
  add_test(NAME ${folder} COMMAND ${test} --warn NoAssertions)
endforeach()

add_subdirectory(fuzz)
add_subdirectory(python)

add_subdirectory(benchmarks)
