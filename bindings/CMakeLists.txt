# A project of its own. `cmake -S bindings` builds the HDF5 plugin; pip adds the Python extension
# and the command. Each carries a private copy of the codec, so none needs libhufflane at run time.
cmake_minimum_required(VERSION 3.22)
project(hufflane_bindings LANGUAGES CXX)

set(HUFFLANE_STATIC_LIBRARY "" CACHE FILEPATH
  "A libhufflane.a built from this checkout, to use in place of compiling the codec again")
set(HUFFLANE_PREBUILT_COMMAND "" CACHE FILEPATH
  "Likewise a hufflane command, for the Python package")
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH checkout)

include(requirements.cmake)

if(HUFFLANE_STATIC_LIBRARY)
  add_library(hufflane::static STATIC IMPORTED)
  set_target_properties(hufflane::static PROPERTIES
    IMPORTED_LOCATION ${HUFFLANE_STATIC_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${checkout}/engine/include
    INTERFACE_LINK_LIBRARIES "TBB::tbb;hwy::hwy;Threads::Threads")
else()
  set(HUFFLANE_BUILD_DESIGN OFF)
  set(HUFFLANE_BUILD_FILES ${needs_command})
  set(CMAKE_UNITY_BUILD ON)
  add_subdirectory(${checkout} codec EXCLUDE_FROM_ALL)
  unset(CMAKE_UNITY_BUILD)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_library(hufflane_bindings_common STATIC common/context.cc common/layout.cc)
target_include_directories(hufflane_bindings_common PUBLIC ${checkout})
target_link_libraries(hufflane_bindings_common PUBLIC hufflane::static)
target_compile_options(hufflane_bindings_common
  PUBLIC -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion)
# exclude-libs: the host may have another libhufflane, whose names must not replace ours.
# nodelete: threads keep a context, whose destructor has to outlast dlclose.
target_link_options(hufflane_bindings_common INTERFACE LINKER:--exclude-libs,ALL LINKER:-z,nodelete)

# HDF5 tries the files of a plugin folder that are named lib*.so.
add_library(h5hufflane MODULE
  hdf5/dataset_layout.cc hdf5/filter.cc hdf5/host.cc hdf5/parameters.cc)
target_link_libraries(h5hufflane PRIVATE hufflane_bindings_common ${CMAKE_DL_LIBS})
target_link_options(h5hufflane PRIVATE LINKER:-z,defs)

if(SKBUILD)
  install(TARGETS h5hufflane DESTINATION hufflane/hdf5_plugin)
  add_subdirectory(python)
else()
  set(HUFFLANE_HDF5_PLUGIN_DIR hdf5/lib/plugin CACHE STRING
    "Folder for the HDF5 plugin: absolute, or below the prefix")
  install(TARGETS h5hufflane DESTINATION ${HUFFLANE_HDF5_PLUGIN_DIR})
endif()
