# Every installed file finds the others by a relative path, so the prefix can be moved.
set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Folder for libraries, below the prefix")
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS hufflane_shared hufflane_static EXPORT hufflane
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
foreach(folder IN LISTS public_include_dirs)
  install(DIRECTORY ${folder}/ TYPE INCLUDE OPTIONAL)
endforeach()
install(FILES LICENSE TYPE DOC RENAME copyright)
