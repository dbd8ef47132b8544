# It links neither hufflane nor TBB, which would keep them loaded whatever dlclose does.
add_executable(test_plugin_host plugin_host.cc)
target_include_directories(test_plugin_host PRIVATE ${PROJECT_SOURCE_DIR}/engine/include)
target_link_libraries(test_plugin_host PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
add_dependencies(test_plugin_host hufflane_shared)
add_test(NAME test_plugin_host COMMAND test_plugin_host $<TARGET_FILE:hufflane_shared>)
set_tests_properties(test_plugin_host PROPERTIES TIMEOUT 60)
