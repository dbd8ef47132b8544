# Finds what the system must provide, and names all that is missing at once: pip cannot install it.
find_package(Threads REQUIRED)
find_package(TBB QUIET)
find_package(hwy QUIET)
find_path(HUFFLANE_XXHASH_INCLUDE_DIR xxhash.h)

function(hufflane_require found name debian_package)
  if(NOT ${found})
    set(missing_names ${missing_names} ${name} PARENT_SCOPE)
    set(missing_packages ${missing_packages} ${debian_package} PARENT_SCOPE)
  endif()
endfunction()

hufflane_require(TBB_FOUND oneTBB libtbb-dev)
hufflane_require(hwy_FOUND Highway libhwy-dev)
hufflane_require(HUFFLANE_XXHASH_INCLUDE_DIR xxHash libxxhash-dev)
if(SKBUILD)
  find_package(Python QUIET COMPONENTS Interpreter Development.Module)
  hufflane_require(Python_FOUND Python python3-dev)
endif()

if(missing_names)
  list(JOIN missing_names ", " names)
  list(JOIN missing_packages " " packages)
  message(FATAL_ERROR "hufflane needs the development files of ${names}. On Debian or Ubuntu:\n"
    "  sudo apt-get install ${packages}\n"
    "If they are installed elsewhere, name that folder in CMAKE_PREFIX_PATH.")
endif()
