# What the format tests, the property tests and the fuzzers share.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(hufflane_harness STATIC ${sources})
target_link_libraries(hufflane_harness PUBLIC hufflane_reference hufflane_test_support)
