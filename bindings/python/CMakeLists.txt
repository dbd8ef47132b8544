find_package(nanobind CONFIG REQUIRED)

file(GLOB native_sources CONFIGURE_DEPENDS native/*.cc)
nanobind_add_module(_native NOMINSIZE PROTECT_STACK NB_SUPPRESS_WARNINGS ${native_sources})
target_link_libraries(_native PRIVATE hufflane_bindings_common TBB::tbb hwy::hwy)
install(TARGETS _native DESTINATION hufflane)

# The command lies inside the package, where __main__.py finds it.
if(HUFFLANE_PREBUILT_COMMAND)
  install(PROGRAMS ${HUFFLANE_PREBUILT_COMMAND} DESTINATION hufflane/bin RENAME hufflane)
else()
  file(GLOB command_sources CONFIGURE_DEPENDS ${checkout}/cli/hufflane/*.cc)
  add_executable(hufflane_command ${command_sources})
  set_target_properties(hufflane_command PROPERTIES OUTPUT_NAME hufflane UNITY_BUILD ON
    UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(hufflane_command PRIVATE ${checkout} ${checkout}/io/include)
  # Nothing here is hot, and CLI11 and the JSON library are slow to optimise.
  target_compile_options(hufflane_command PRIVATE -O1)
  target_link_libraries(hufflane_command PRIVATE
    hufflane::static TBB::tbb hwy::hwy CLI11::CLI11 nlohmann_json::nlohmann_json)
  install(TARGETS hufflane_command DESTINATION hufflane/bin)
endif()

set(HUFFLANE_BUNDLED_LICENSES "" CACHE PATH "A folder of licences for what the wheel will carry")
if(HUFFLANE_BUNDLED_LICENSES)
  install(DIRECTORY ${HUFFLANE_BUNDLED_LICENSES}/ DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
endif()
