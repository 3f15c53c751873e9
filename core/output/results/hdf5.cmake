# Debian's shared HDF5 loads curl and its thirty libraries, which doubles the time of a small run.
# Programs take the static library, which leaves those out. It is not position-independent, so the
# Python module takes the shared one.
find_package(ZLIB REQUIRED)
find_path(HDF5_INCLUDE_DIR hdf5.h PATH_SUFFIXES hdf5/serial REQUIRED)
foreach(name hdf5_hl hdf5)
  find_library(${name}_shared ${name} PATH_SUFFIXES hdf5/serial REQUIRED)
  list(APPEND shared_hdf5 ${${name}_shared})
endforeach()
foreach(name hdf5_hl hdf5 sz aec z)
  find_library(${name}_static lib${name}.a PATH_SUFFIXES hdf5/serial)
  list(APPEND static_hdf5 ${${name}_static})
endforeach()
list(APPEND shared_hdf5 ZLIB::ZLIB)
if(static_hdf5 MATCHES NOTFOUND)
  set(static_hdf5 ${shared_hdf5})
endif()

set(in_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
target_include_directories(spinfinity_engine SYSTEM PRIVATE ${HDF5_INCLUDE_DIR})
target_link_libraries(spinfinity_engine INTERFACE
  "$<${in_program}:${static_hdf5}>" "$<$<NOT:${in_program}>:${shared_hdf5}>")
