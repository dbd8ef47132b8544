find_package(Python3 3.9 COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  message(WARNING "The tests of the hufflane command are left out: they need Python 3")
  return()
endif()

foreach(module faults many_cores)
  add_library(hufflane_${module} MODULE ${module}.cc)
  target_link_libraries(hufflane_${module} PRIVATE ${CMAKE_DL_LIBS})
endforeach()
set(environment HUFFLANE=$<TARGET_FILE:hufflane_cli> HUFFLANE_FAULTS=$<TARGET_FILE:hufflane_faults>
  HUFFLANE_MANY_CORES=$<TARGET_FILE:hufflane_many_cores>)

file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM module)
  string(REGEX REPLACE "(.*)_test" "test_command_\\1" name ${module})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${module}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
