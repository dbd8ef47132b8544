# These load the shared library with dlopen. Linking it or TBB would keep them loaded whatever
# dlclose does, and would have them outlast the exit handlers.
foreach(host plugin_host exiting_host forking_host)
  add_executable(test_${host} ${host}.cc)
  target_include_directories(test_${host} PRIVATE
    ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/include)
  target_link_libraries(test_${host} PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
  add_dependencies(test_${host} hufflane_shared)
endforeach()
target_link_libraries(test_forking_host PRIVATE TBB::tbb)

set(library $<TARGET_FILE:hufflane_shared>)
add_test(NAME test_plugin_host COMMAND test_plugin_host ${library})
add_test(NAME test_exiting_host_one_thread COMMAND test_exiting_host ${library} 1)
add_test(NAME test_exiting_host_two_threads COMMAND test_exiting_host ${library} 2)
add_test(NAME test_forking_host COMMAND test_forking_host ${library})
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES TIMEOUT 60)
