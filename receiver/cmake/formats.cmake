# add_plugin(NAME FORMATS ...) builds bin/NAME.* as CLAP and in FORMATS. The rest is passed to dpf_add_plugin.

# DPF 1.6, which Debian 12 has, holds a CLAP wrapper but no CMake rule for it.
function(add_clap_to_old_dpf name)
  dpf__add_module(${name}-clap)
  dpf__add_plugin_main(${name}-clap clap)
  dpf__add_ui_main(${name}-clap clap TRUE)
  dpf__set_module_export_list(${name}-clap clap)
  target_link_libraries(${name}-clap PRIVATE ${name}-dsp ${name}-ui)
  set_target_properties(${name}-clap PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin/$<0:>" OUTPUT_NAME ${name} PREFIX "" SUFFIX .clap)
endfunction()

function(add_plugin name formats)
  if(COMMAND dpf__build_clap)
    dpf_add_plugin(${name} TARGETS ${formats} clap ${ARGN})
  else()
    dpf_add_plugin(${name} TARGETS ${formats} ${ARGN})
    add_clap_to_old_dpf(${name})
    # These targets build much faster as unity builds, which three of DPF's files cannot join.
    foreach(target dgl-opengl ${name}-dsp ${name}-vst2 ${name}-clap)
      if(TARGET ${target})
        set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
      endif()
    endforeach()
    foreach(file pugl OpenGL SubWidget)
      set_source_files_properties(${DPF_ROOT_DIR}/dgl/src/${file}.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endforeach()
  endif()
  if(TARGET ${name}-vst2)
    # OBS lists a plugin by the name of its file.
    set_target_properties(${name}-vst2 PROPERTIES OUTPUT_NAME ${name})
  endif()
endfunction()
