# The sources are compiled once, for three targets:
#   hufflane::hufflane  the shared library
#   hufflane::static    the static library
#   hufflane_internal   the static library with its private headers, for commands, tests, benchmarks
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)
# xxHash is compiled in from its header.
find_path(HUFFLANE_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

set(source_patterns simd/*.cc engine/*.cc)
set(public_include_dirs engine/include)
if(HUFFLANE_BUILD_DESIGN)
  list(APPEND source_patterns design/*.cc)
  list(APPEND public_include_dirs design/include)
endif()
if(HUFFLANE_BUILD_FILES)
  list(APPEND source_patterns io/*.cc)
  list(APPEND public_include_dirs io/include)
endif()
list(TRANSFORM public_include_dirs PREPEND ${PROJECT_SOURCE_DIR}/)
set(dependencies TBB::tbb hwy::hwy Threads::Threads)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS ${source_patterns})
add_library(hufflane_objects OBJECT ${library_sources})
hufflane_group_by_folder(hufflane_objects)
target_include_directories(hufflane_objects PRIVATE ${PROJECT_SOURCE_DIR} ${public_include_dirs})
target_include_directories(hufflane_objects SYSTEM PRIVATE ${HUFFLANE_XXHASH_INCLUDE_DIR})
target_link_libraries(hufflane_objects PRIVATE ${dependencies})
# The scaled part fixes every rounding, whatever flags a parent project sets. The x87 rounds twice.
set(exact_arithmetic -fno-fast-math -ffp-contract=off)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "86|AMD64" AND CMAKE_SIZEOF_VOID_P EQUAL 4)
  list(APPEND exact_arithmetic -msse2 -mfpmath=sse)
endif()
set_source_files_properties(simd/scaled/quantise.cc simd/scaled/restore.cc PROPERTIES
  COMPILE_OPTIONS "${exact_arithmetic}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(simd/checksum/checksum_avx2.cc PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(simd/checksum/checksum_avx512.cc PROPERTIES COMPILE_OPTIONS -mavx512f)
  # Otherwise a change to unrelated code moves a kernel's loop, and its speed by up to 4%.
  target_compile_options(hufflane_objects PRIVATE -falign-functions=64 -falign-loops=32)
  # GCC would copy and clear histograms and tables with REP MOVS and REP STOS, which start slowly.
  target_compile_options(hufflane_objects PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:-mstringop-strategy=libcall>)
endif()

function(hufflane_add_library target kind public_name)
  add_library(${target} ${kind} $<TARGET_OBJECTS:hufflane_objects>)
  add_library(hufflane::${public_name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME hufflane EXPORT_NAME ${public_name})
  target_include_directories(${target} INTERFACE "$<BUILD_INTERFACE:${public_include_dirs}>")
  target_link_libraries(${target} PRIVATE ${dependencies})
  if(PROJECT_IS_TOP_LEVEL OR parent_has_cxx)
    target_compile_features(${target} INTERFACE cxx_std_20)
  endif()
endfunction()

hufflane_add_library(hufflane_shared SHARED hufflane)
set_target_properties(hufflane_shared PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}
  LINK_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/exports.map)
# nodelete: TBB's threads outlive a call and keep pointers into this library, so dlclose must
# leave it mapped.
target_link_options(hufflane_shared PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map LINKER:-z,nodelete)

hufflane_add_library(hufflane_static STATIC static)
# What a C program must add to the static library, since its compiler does not.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER cxx_runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
target_link_libraries(hufflane_static INTERFACE "$<$<LINK_LANGUAGE:C>:${cxx_runtime}>")

add_library(hufflane_internal INTERFACE)
target_include_directories(hufflane_internal INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(hufflane_internal INTERFACE hufflane_static ${dependencies})
