# The installed tree names no absolute path, so it can be moved. `cpack` packs it.
install(TARGETS spinfinity DESTINATION bin)

get_property(plugin_targets DIRECTORY plugins PROPERTY BUILDSYSTEM_TARGETS)
foreach(target IN LISTS plugin_targets)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL MODULE_LIBRARY)
    install(TARGETS ${target} DESTINATION ${SPINFINITY_PLUGIN_DIR})
  endif()
endforeach()

foreach(folder include/spinfinity lib/cmake/spinfinity ${SPINFINITY_DATA_DIR})
  install(DIRECTORY ${PROJECT_BINARY_DIR}/${folder}/ DESTINATION ${folder})
endforeach()

install(DIRECTORY docs DESTINATION share/doc/spinfinity)
install(FILES README.md CITATION.cff LICENSE DESTINATION share/doc/spinfinity OPTIONAL)

# The command holds these libraries, whose licences ask that their notices go with it.
foreach(package libhdf5-dev libaec-dev zlib1g-dev libboost1.74-dev libeigen3-dev libhwy-dev
                libcli11-dev nlohmann-json3-dev)
  install(FILES /usr/share/doc/${package}/copyright OPTIONAL
    DESTINATION share/doc/spinfinity/third-party RENAME ${package}.txt)
endforeach()

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "The spinfinity authors")
set(CPACK_PACKAGE_DESCRIPTION
  "Solves field equations to a requested number of digits. Equations, bases,\n\
maps and solvers are plugins, and the SDK for writing them is included.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, cmake, make, libopenblas0")
include(CPack)
