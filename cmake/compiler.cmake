# These hold for this folder and below, so a parent project never sees them.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion)
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC takes the files that a unit includes for headers.
  add_compile_options(-Wno-subobject-linkage)
endif()
# A unit includes its files by their full paths. Keeping those out of __FILE__ lets a compiler cache
# serve a checkout in another folder.
add_compile_options(
  $<$<BOOL:$<TARGET_PROPERTY:UNITY_BUILD>>:-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=>)
# A parent project without a build type would otherwise get kernels many times slower.
add_compile_options($<$<CONFIG:>:-O3>)
if(HUFFLANE_SKIP_TARGETS)
  string(REPLACE " " "+HWY_" skipped "HWY_${HUFFLANE_SKIP_TARGETS}")
  add_compile_definitions(HWY_BROKEN_TARGETS=${skipped})
endif()

# Under CMAKE_UNITY_BUILD, compiles each folder of `target` as one unit. simd/ stays apart: its
# files include themselves once for each instruction set, or have flags of their own.
function(hufflane_group_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE relative)
    cmake_path(GET relative PARENT_PATH folder)
    if(NOT folder MATCHES "^simd")
      string(MAKE_C_IDENTIFIER ${folder} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()
