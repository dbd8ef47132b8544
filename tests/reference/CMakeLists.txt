# Sees the library's public header, and links with none of it.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(hufflane_reference STATIC ${sources})
target_include_directories(hufflane_reference PUBLIC
  ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/include)
target_include_directories(hufflane_reference SYSTEM PRIVATE ${HUFFLANE_XXHASH_INCLUDE_DIR})
