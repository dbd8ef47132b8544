# find_package(hufflane) gives hufflane::hufflane, the shared library. With `COMPONENTS static` it
# also gives hufflane::static, which needs the development files of oneTBB and Highway.
include(${CMAKE_CURRENT_LIST_DIR}/hufflane_shared.cmake)

foreach(_hufflane_component IN LISTS hufflane_FIND_COMPONENTS)
  if(_hufflane_component STREQUAL "static")
    include(CMakeFindDependencyMacro)
    find_dependency(TBB)
    find_dependency(hwy)
    find_dependency(Threads)
    include(${CMAKE_CURRENT_LIST_DIR}/hufflane_static.cmake)
    set(hufflane_static_FOUND TRUE)
  elseif(hufflane_FIND_REQUIRED_${_hufflane_component})
    set(hufflane_FOUND FALSE)
    set(hufflane_NOT_FOUND_MESSAGE "hufflane has no component ${_hufflane_component}")
  endif()
endforeach()
