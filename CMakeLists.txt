cmake_minimum_required(VERSION 3.18)
include(cmake/compiler.cmake)
project(skimjson CXX)

if(MSVC)
  message(FATAL_ERROR "skimjson builds with GCC or Clang. On Windows use clang++ or the llvm-mingw toolchain.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
add_compile_options(-Wall -Wextra -fno-exceptions -fno-rtti -ffunction-sections -fdata-sections)

# The core knows nothing of Node: tests and fuzzers link it directly.
file(GLOB CORE_SOURCES CONFIGURE_DEPENDS native/core/*.cpp)
add_library(skimjson_core STATIC ${CORE_SOURCES} native/kernels/dispatch.cpp)
target_include_directories(skimjson_core PUBLIC native)

# Compilers would pack the kernels' scalar masks into vectors and unpack them again, which small inputs pay for.
# A row template's steps are predicted better as comparisons than as jumps through a table, which halved the speed on
# the short rows of the benchmark `rows` in some runs.
function(add_kernel name)
  target_sources(skimjson_core PRIVATE native/kernels/${name}.cpp)
  set(options -fno-tree-slp-vectorize -fno-jump-tables ${ARGN})
  set_source_files_properties(native/kernels/${name}.cpp PROPERTIES COMPILE_OPTIONS "${options}")
endfunction()

if(CMAKE_SYSTEM_PROCESSOR STREQUAL wasm32)
  add_kernel(wasm)
  include(cmake/wasm-module.cmake)
  return()
endif()

target_sources(skimjson_core PRIVATE native/kernels/scalar.cpp)
set_source_files_properties(native/kernels/scalar.cpp PROPERTIES COMPILE_OPTIONS "${SKIMJSON_SCALAR_FLAGS}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set(SSE42 -msse4.2 -mpopcnt)
  set(AVX2 ${SSE42} -mavx2 -mbmi -mbmi2 -mlzcnt)
  add_kernel(sse42 ${SSE42})
  add_kernel(avx2 ${AVX2})
  add_kernel(avx512 ${AVX2} -mavx512f -mavx512cd -mavx512bw -mavx512dq -mavx512vl -mavx512vbmi -mavx512vbmi2
             ${SKIMJSON_AVX512_FLAGS})
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$")
  add_kernel(neon)
endif()

option(SKIMJSON_ADDON "Build the Node addon" ON)
if(SKIMJSON_ADDON)
  include(cmake/addon.cmake)
endif()

# Only a checkout has the native tests and fuzzers, and they are built only by name.
if(UNIX AND EXISTS "${PROJECT_SOURCE_DIR}/test/native/CMakeLists.txt")
  add_subdirectory(test/native)
  add_subdirectory(test/fuzz)
endif()
