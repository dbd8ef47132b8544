find_package(GTest REQUIRED)

# Test code costs more to compile than to run.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
add_compile_options(-O1)

if(HUFFLANE_TEST_IN_BOCHS)
  target_compile_options(hufflane_objects PRIVATE "SHELL:-include tests/emulator/bochs_faults.h")
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
add_library(hufflane_test_support STATIC ${support_sources})
target_link_libraries(hufflane_test_support PUBLIC hufflane_internal GTest::gtest)
target_compile_definitions(hufflane_test_support PUBLIC
  HUFFLANE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_subdirectory(reference)
add_subdirectory(harness)
add_subdirectory(fuzz)

# One program for each folder that holds *_test.cc files: engine/code gives test_engine_code.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cc)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
if(NOT HUFFLANE_BUILD_FILES)
  list(FILTER folders EXCLUDE REGEX "^(io|races)(/|$)")
endif()
if(NOT HUFFLANE_BUILD_DESIGN)
  list(FILTER folders EXCLUDE REGEX "^design(/|$)")
endif()
foreach(folder IN LISTS folders)
  string(REPLACE "/" "_" name test_${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE hufflane_test_support GTest::gtest_main)
  if(folder MATCHES "^(format|properties|races)(/|$)")
    target_link_libraries(${name} PRIVATE hufflane_harness)
  endif()
  add_test(NAME ${name} COMMAND ${name})
endforeach()

add_subdirectory(engine/host/plugin)
add_test(NAME test_released_goldens COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/golden/released check)

if(HUFFLANE_BUILD_CLI)
  add_subdirectory(cli/hufflane)
  add_subdirectory(cli/huffcode)
endif()
