# compile_by_folder(TARGET): compiles the sources of each of its folders as one file. Most of the
# time of the compiler and of clang-tidy goes into the headers, which they then read only once.
function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${SPINFINITY_UNITY}
    UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)"
    UNITY_BUILD_CODE_AFTER_INCLUDE "#undef INSTANTIATE")
  # GCC takes an included source for a header, and would warn of its private types.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    # Highway compiles a file once for each instruction set, and Eigen is slow enough alone.
    # An operator new must not be inlined beside the calls of it.
    file(STRINGS ${source} stands_alone REGEX "HWY_TARGET_INCLUDE|<Eigen/|CATCH_CONFIG_RUNNER|operator new\\(std")
    if(NOT stands_alone)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME folder)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()
endfunction()
