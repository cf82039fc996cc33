cmake_minimum_required(VERSION 3.20)
project(dp_core LANGUAGES CXX)

option(DP_STRICT "Treat warnings as errors" OFF)
set(DP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(native ${CMAKE_CURRENT_SOURCE_DIR}/dp/audio/native)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${native}/*.cpp)
file(GLOB headers CONFIGURE_DEPENDS ${native}/*.h)
find_package(Threads REQUIRED)

add_library(dp_core SHARED ${sources})
target_include_directories(dp_core PRIVATE ${native})
target_compile_features(dp_core PRIVATE cxx_std_17)
target_link_libraries(dp_core PRIVATE Threads::Threads)
set_target_properties(dp_core PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden)
# The files are small, and parsing the standard headers for each would be most of the build.
set_target_properties(dp_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

if(WIN32)
  target_link_libraries(dp_core PRIVATE avrt mmdevapi ole32 version winmm)
  # Without NOMINMAX, windows.h breaks std::min and std::max for the rest of the unit. MinGW sets it by itself.
  target_compile_definitions(dp_core PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN _WIN32_WINNT=0x0A00)
endif()
if(MSVC)
  # Python does not come with the C++ runtime.
  set_target_properties(dp_core PROPERTIES MSVC_RUNTIME_LIBRARY MultiThreaded)
  target_compile_options(dp_core PRIVATE /utf-8)
else()
  target_compile_options(dp_core PRIVATE -Wall -Wextra -fno-math-errno $<$<BOOL:${DP_STRICT}>:-Werror>)
endif()
if(MINGW)
  target_link_options(dp_core PRIVATE -static)
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Lazy binding would run the dynamic linker on the audio thread.
  target_link_options(dp_core PRIVATE LINKER:-z,now)
endif()
if(DP_SANITIZE)
  target_compile_options(dp_core PRIVATE -g1 -fsanitize=${DP_SANITIZE} -fno-sanitize-recover=all)
  target_link_options(dp_core PRIVATE -fsanitize=${DP_SANITIZE})
endif()

if(SKBUILD)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  add_custom_command(
    OUTPUT _ffi.py
    COMMAND Python::Interpreter ${native}/build_ffi.py ${CMAKE_CURRENT_BINARY_DIR}/_ffi.py
    DEPENDS ${headers} ${native}/build_ffi.py)
  add_custom_target(ffi ALL DEPENDS _ffi.py)
  install(TARGETS dp_core LIBRARY DESTINATION dp/audio RUNTIME DESTINATION dp/audio)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_ffi.py DESTINATION dp/audio)
  if(APPLE)
    # dp copies this into the application that it makes for itself.
    add_executable(dp_launcher bundle/macos/launcher.cpp)
    target_compile_features(dp_launcher PRIVATE cxx_std_17)
    install(TARGETS dp_launcher RUNTIME DESTINATION dp/audio)
  endif()
endif()

# `dp receiver install` builds the plugin from these, so that building the wheel needs no plugin framework.
set(DP_RECEIVER_PREBUILT "" CACHE PATH "The bin folder of a receiver build, to ship ready to install")
set(in_wheel dp/io/desktop/receiver)
install(DIRECTORY receiver/ DESTINATION ${in_wheel} COMPONENT receiver)
install(FILES ${native}/ring.h DESTINATION ${in_wheel}/native COMPONENT receiver)
install(DIRECTORY ${native}/dsp DESTINATION ${in_wheel}/native COMPONENT receiver)
if(DP_RECEIVER_PREBUILT)
  install(DIRECTORY ${DP_RECEIVER_PREBUILT}/ DESTINATION ${in_wheel}/prebuilt COMPONENT receiver)
endif()
