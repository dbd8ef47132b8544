find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Builds the folder `name` into the program of that name, with its manual page.
function(hufflane_add_command target name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cc)
  add_executable(${target} ${sources})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name})
  hufflane_group_by_folder(${target})
  # Nothing here is hot, and CLI11 and the JSON library are slow to optimise.
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  target_link_libraries(${target} PRIVATE
    hufflane_internal CLI11::CLI11 nlohmann_json::nlohmann_json)
  if(HUFFLANE_INSTALL)
    install(TARGETS ${target})
    install(FILES ${name}/${name}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
endfunction()

hufflane_add_command(hufflane_cli hufflane)
hufflane_add_command(huffcode huffcode)
if(HUFFLANE_INSTALL)
  install(FILES hufflane/hufflane.bash RENAME hufflane
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
