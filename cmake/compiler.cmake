# Chooses the compiler when the caller has not (CXX=g++ does). The released binaries come from Clang, so a Clang that
# works is preferred, which keeps local measurements close to what users get. Otherwise CMake finds the system's own.
if(CMAKE_CXX_COMPILER OR CMAKE_TOOLCHAIN_FILE OR DEFINED ENV{CMAKE_TOOLCHAIN_FILE} OR DEFINED ENV{CXX})
  return()
endif()

find_program(SKIMJSON_CLANG NAMES clang++-22 clang++-21 clang++-20 clang++-19 clang++-18 clang++)
if(SKIMJSON_CLANG)
  # Distributions often install Clang without the standard library's headers.
  set(probe "${CMAKE_BINARY_DIR}/probe.cpp")
  file(WRITE "${probe}" "#include <bit>\n#include <thread>\nstatic_assert(std::countr_zero(2u) == 1);\n")
  execute_process(COMMAND "${SKIMJSON_CLANG}" -std=c++20 -fsyntax-only "${probe}"
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(NOT failed)
    set(CMAKE_CXX_COMPILER "${SKIMJSON_CLANG}")
  endif()
endif()
