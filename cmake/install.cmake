# Every installed file finds the others by a relative path, so the prefix can be moved.
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Folder for libraries, below the prefix")
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/hufflane)
# Exported apart, so that the shared library can be used without the dependencies' -dev packages.
foreach(target hufflane_shared hufflane_static)
  install(TARGETS ${target} EXPORT ${target} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${target} NAMESPACE hufflane:: DESTINATION ${package_dir})
endforeach()
foreach(folder IN LISTS public_include_dirs)
  install(DIRECTORY ${folder}/ TYPE INCLUDE)
endforeach()
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

write_basic_package_version_file(hufflane-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/hufflane-config.cmake ${PROJECT_BINARY_DIR}/hufflane-config-version.cmake
  DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_includedir
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN cxx_runtime " -l" pc_cxx_runtime)
configure_file(cmake/hufflane.pc.in hufflane.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hufflane.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
