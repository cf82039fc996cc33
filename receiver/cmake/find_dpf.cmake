# Brings in the DISTRHO Plugin Framework: from DPF_DIR, from the system, or else from its repository.
set(dpf_commit 4238e1c7f0351bbe488d79f0899c540543ac7583)

find_path(dpf_source distrho/DistrhoPlugin.hpp
  PATHS ENV DPF_DIR /usr/local/share/dpf /usr/share/dpf
  NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)

if(dpf_source)
  add_subdirectory(${dpf_source} dpf)
else()
  message(STATUS "DPF is not installed, so it is being downloaded")
  include(FetchContent)
  FetchContent_Declare(dpf GIT_REPOSITORY https://github.com/DISTRHO/DPF.git GIT_TAG ${dpf_commit})
  FetchContent_MakeAvailable(dpf)
endif()
