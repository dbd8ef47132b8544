include(CMakeDependentOption)

option(HUFFLANE_BUILD_FILES "Build io/, which codes files and needs Linux" ON)
option(HUFFLANE_BUILD_DESIGN "Build design/, the library behind huffcode" ON)
set(HUFFLANE_SKIP_TARGETS "" CACHE STRING
  "Highway targets to leave out for a quicker build, such as \"SSSE3 AVX3_DL\"")
# Inside another project the default is the library alone, and that project's settings stay its own.
cmake_dependent_option(HUFFLANE_BUILD_CLI "Build the hufflane and huffcode commands"
  ${PROJECT_IS_TOP_LEVEL} "HUFFLANE_BUILD_FILES;HUFFLANE_BUILD_DESIGN" OFF)
option(HUFFLANE_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL)
  # On where their framework is installed. Turning one on by hand makes the framework required.
  find_package(GTest QUIET)
  find_package(benchmark QUIET)
  option(BUILD_TESTING "Build the tests" ${GTest_FOUND})
  option(HUFFLANE_BUILD_BENCH "Build the benchmarks" ${benchmark_FOUND})
  message(STATUS "Tests: ${BUILD_TESTING}; benchmarks: ${HUFFLANE_BUILD_BENCH}")

  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
  set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
endif()
