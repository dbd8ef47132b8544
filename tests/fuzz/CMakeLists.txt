option(HUFFLANE_FUZZ "Build hufflane_fuzz, and count the library's branches for it (Clang)" OFF)
if(NOT HUFFLANE_FUZZ)
  return()
endif()

# Counters alone. Tracing comparisons too would slow the tests down, which share these objects.
target_compile_options(hufflane_objects PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(hufflane_fuzz ${sources} ../engine/recovery/rescue.cc ../engine/recovery/specimen.cc)
target_link_libraries(hufflane_fuzz PRIVATE hufflane_harness)
target_link_options(hufflane_fuzz PRIVATE -fsanitize=fuzzer)
