cmake_minimum_required(VERSION 3.20)
project(dp_receiver LANGUAGES C CXX)

option(DP_STRICT "Treat warnings in dp's own code as errors" OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Threads REQUIRED)

# A wheel carries the core's headers beside these sources.
set(native ${PROJECT_SOURCE_DIR}/native)
if(NOT EXISTS ${native})
  set(native ${PROJECT_SOURCE_DIR}/../dp/audio/native)
endif()

add_compile_definitions(NDEBUG)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Lazy binding would run the dynamic linker on the audio thread.
  add_link_options(LINKER:-z,now LINKER:--no-undefined)
endif()
if(MSVC)
  # A host may have loaded an older C++ runtime, in which a newer compiler's std::mutex crashes.
  set(CMAKE_POLICY_DEFAULT_CMP0091 NEW)
  set(CMAKE_MSVC_RUNTIME_LIBRARY MultiThreaded)
  add_compile_options(/utf-8)
endif()
if(NOT APPLE AND NOT MSVC)
  add_link_options(-s)
endif()

include(cmake/find_dpf.cmake)
include(cmake/formats.cmake)

if(WIN32)
  set(system windows)
else()
  set(system posix)
endif()

function(add_receiver name formats)
  add_plugin(${name} "${formats}" FILES_DSP plugin.cpp watcher.cpp shared_memory_${system}.cpp FILES_UI editor.cpp)
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR} ${native})
  target_link_libraries(${name}-dsp PRIVATE
    Threads::Threads $<$<PLATFORM_ID:Linux>:rt> $<$<PLATFORM_ID:Windows>:advapi32>)

  if(NOT MSVC)
    # Only this target works per sample. Leaving DPF unoptimised makes the build several times quicker.
    target_compile_options(${name}-dsp PRIVATE -O3 -fno-math-errno)
    foreach(target ${name}-dsp ${name}-ui)
      target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${DP_STRICT}>:-Werror>)
      target_include_directories(${target} SYSTEM PRIVATE ${DPF_ROOT_DIR}/distrho ${DPF_ROOT_DIR}/dgl)
    endforeach()
  endif()
endfunction()

add_receiver(dp-receiver "vst2;vst3")
# The mono plugin has no VST2, so that OBS does not offer it: OBS would keep the source's own sound on the right.
add_receiver(dp-receiver-mono vst3)
target_compile_definitions(dp-receiver-mono PUBLIC DP_MONO)
