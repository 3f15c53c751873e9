find_package(ZLIB REQUIRED)

# Sets shared_hdf5 and static_hdf5. HDF5_ROOT comes before the system's folders.
function(find_hdf5)
  list(PREPEND CMAKE_PREFIX_PATH ${HDF5_ROOT} $ENV{HDF5_ROOT})
  find_path(HDF5_INCLUDE_DIR hdf5.h PATH_SUFFIXES hdf5/serial REQUIRED)
  find_library(HDF5_LIBRARY hdf5 PATH_SUFFIXES hdf5/serial REQUIRED)
  cmake_path(GET HDF5_LIBRARY PARENT_PATH folder)
  find_library(HDF5_HL_LIBRARY hdf5_hl PATHS ${folder} NO_DEFAULT_PATH REQUIRED)
  set(shared ${HDF5_HL_LIBRARY} ${HDF5_LIBRARY} ZLIB::ZLIB)

  # Debian's shared HDF5 loads curl and its thirty libraries, which doubles the time of a small run.
  # So programs take the static library, if it links without them. From version 1.14 it does not.
  set(static ${folder}/libhdf5_hl.a ${folder}/libhdf5.a)
  foreach(name sz aec z)
    find_library(${name}_static lib${name}.a)
    list(APPEND static ${${name}_static})
  endforeach()
  if(EXISTS ${folder}/libhdf5.a AND NOT static MATCHES NOTFOUND)
    include(CheckCSourceCompiles)
    set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIR})
    set(CMAKE_REQUIRED_LIBRARIES ${static} m ${CMAKE_DL_LIBS} Threads::Threads)
    check_c_source_compiles("#include <hdf5.h>\nint main(void) { return H5open(); }"
      HDF5_LINKS_STATICALLY)
  endif()
  if(NOT HDF5_LINKS_STATICALLY)
    set(static ${shared})
  endif()
  set(shared_hdf5 ${shared} PARENT_SCOPE)
  set(static_hdf5 ${static} PARENT_SCOPE)
endfunction()
find_hdf5()

# The static library is not position-independent, so the Python module takes the shared one.
set(in_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
target_include_directories(spinfinity_engine SYSTEM PRIVATE ${HDF5_INCLUDE_DIR})
target_link_libraries(spinfinity_engine INTERFACE
  "$<${in_program}:${static_hdf5}>" "$<$<NOT:${in_program}>:${shared_hdf5}>")
