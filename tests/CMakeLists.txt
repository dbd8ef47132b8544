find_package(GTest REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
add_library(hufflane_test_support STATIC ${support_sources})
target_link_libraries(hufflane_test_support PUBLIC hufflane_internal GTest::gtest)

# One program for each folder that holds *_test.cc files: engine/code gives test_engine_code.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cc)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  string(REPLACE "/" "_" name test_${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${name} ${sources})
  target_compile_options(${name} PRIVATE -O1)
  target_link_libraries(${name} PRIVATE hufflane_test_support GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
