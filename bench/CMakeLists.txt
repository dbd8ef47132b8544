file(GLOB coder_sources CONFIGURE_DEPENDS coders/*.cc)
add_library(hufflane_bench_coders STATIC ${coder_sources} support/layouts.cc)
hufflane_group_by_folder(hufflane_bench_coders)
set_target_properties(hufflane_bench_coders PROPERTIES UNITY_BUILD ON)
target_link_libraries(hufflane_bench_coders PUBLIC hufflane_internal)

# A peer is optional. Where it is installed, the benchmarks link it and see HUFFLANE_HAVE_<name>.
function(hufflane_add_peer name header library)
  find_path(HUFFLANE_${name}_INCLUDE_DIR ${header})
  find_library(HUFFLANE_${name}_LIBRARY ${library})
  if(HUFFLANE_${name}_INCLUDE_DIR AND HUFFLANE_${name}_LIBRARY)
    target_include_directories(hufflane_bench_coders SYSTEM PUBLIC ${HUFFLANE_${name}_INCLUDE_DIR})
    target_link_libraries(hufflane_bench_coders PUBLIC ${HUFFLANE_${name}_LIBRARY})
    target_compile_definitions(hufflane_bench_coders PUBLIC HUFFLANE_HAVE_${name})
  else()
    message(STATUS "The benchmarks leave out ${name}: ${header} or ${library} is missing")
  endif()
endfunction()
# Only the static libzstd lets huff0 be linked.
hufflane_add_peer(ZSTD zstd.h libzstd.a)

add_executable(neon_probe neon_probe.cc)
target_link_libraries(neon_probe PRIVATE hufflane_bench_coders)
# Under emulation, instructions can be counted but nothing can be timed.
if(CMAKE_CROSSCOMPILING)
  return()
endif()

hufflane_add_peer(BLOSC blosc.h blosc)
hufflane_add_peer(LZ4 lz4.h lz4)
hufflane_add_peer(ZLIB zlib.h z)
hufflane_add_peer(HTSCODECS htscodecs/rANS_static4x16.h htscodecs)

find_package(benchmark REQUIRED)
add_library(hufflane_bench_support STATIC support/harness.cc support/inputs.cc)
hufflane_group_by_folder(hufflane_bench_support)
set_target_properties(hufflane_bench_support PROPERTIES UNITY_BUILD ON)
target_link_libraries(hufflane_bench_support PUBLIC hufflane_bench_coders benchmark::benchmark)

file(GLOB programs CONFIGURE_DEPENDS *_bench.cc)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE hufflane_bench_support)
endforeach()
target_compile_definitions(codec_bench PRIVATE
  HUFFLANE_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
