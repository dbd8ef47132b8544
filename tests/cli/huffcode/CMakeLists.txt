find_package(Python3 3.9 COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  message(WARNING "The tests of huffcode are left out: they need Python 3")
  return()
endif()

add_test(NAME test_huffcode
  COMMAND Python3::Interpreter -B -m unittest huffcode_test pasted_test readings_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(test_huffcode PROPERTIES ENVIRONMENT
  "HUFFCODE=$<TARGET_FILE:huffcode>;HUFFLANE=$<TARGET_FILE:hufflane_cli>")
