find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_native NOMINSIZE PROTECT_STACK NB_SUPPRESS_WARNINGS
  native/buffer_calls.cc native/interpreter.cc native/module.cc native/view.cc)
target_link_libraries(_native PRIVATE hufflane_bindings_common)
install(TARGETS _native DESTINATION hufflane)

set(HUFFLANE_BUNDLED_LICENSES "" CACHE PATH "A folder of licences for what the wheel will carry")
if(HUFFLANE_BUNDLED_LICENSES)
  install(DIRECTORY ${HUFFLANE_BUNDLED_LICENSES}/ DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
endif()
