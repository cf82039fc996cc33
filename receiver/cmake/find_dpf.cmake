# Brings in the DISTRHO Plugin Framework: from DPF_DIR, from the system, or else from its repository.
set(dpf_commit 4238e1c7f0351bbe488d79f0899c540543ac7583)

find_path(dpf_source distrho/DistrhoPlugin.hpp
  PATHS ENV DPF_DIR /usr/local/share/dpf /usr/share/dpf
  NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)

if(dpf_source)
  # An old DPF needs this to leave its file browser out. A newer one, such as the commit above, refuses it.
  file(STRINGS ${dpf_source}/dgl/Base.hpp file_browser_is_opt_in REGEX DGL_USE_FILE_BROWSER)
  if(NOT file_browser_is_opt_in)
    add_compile_definitions(DGL_FILE_BROWSER_DISABLED)
  endif()
  add_subdirectory(${dpf_source} dpf)
else()
  message(STATUS "DPF is not installed, so it is being downloaded")
  include(FetchContent)
  FetchContent_Declare(dpf GIT_REPOSITORY https://github.com/DISTRHO/DPF.git GIT_TAG ${dpf_commit})
  FetchContent_MakeAvailable(dpf)
endif()
