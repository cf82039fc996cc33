# Tests of the built core that need no Python, for systems where the suite does not run. See scripts/wine-test.
cmake_minimum_required(VERSION 3.20)
project(dp_native_tests LANGUAGES CXX)
enable_testing()

set(root ${PROJECT_SOURCE_DIR}/../..)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)  # Windows finds a library beside its program.
add_subdirectory(${root} core)

include_directories(${root}/dp/audio/native ${root}/receiver)
link_libraries(dp_core)
find_package(Threads REQUIRED)
link_libraries(Threads::Threads $<$<PLATFORM_ID:Linux>:rt>)
if(WIN32)
  add_compile_definitions(NOMINMAX)
  set(system windows)
else()
  set(system posix)
endif()
if(MINGW)
  add_link_options(-static)
endif()

add_executable(driver main.cpp system.cpp core.cpp mixer.cpp processes.cpp
  ${root}/receiver/watcher.cpp ${root}/receiver/shared_memory_${system}.cpp)
foreach(name swap own_clock ring effects route worker_pool sampler plugin receiver)
  add_test(NAME ${name} COMMAND driver ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 120)
endforeach()

# An hour of drift and jitter, and a minute of audio between two rates: under 2 ms off, and no interruption.
add_executable(bridge_simulation ../audio/bridge_simulation.cpp)
add_test(NAME bridge_timing COMMAND bridge_simulation 3600 48000 48000 200 2 0)
add_test(NAME bridge_audio COMMAND bridge_simulation 60 44100 48000 200 2 0 bridge.f32)
set_tests_properties(bridge_timing bridge_audio PROPERTIES PASS_REGULAR_EXPRESSION "^[01]\\.[0-9]+ 0[\r\n]")
