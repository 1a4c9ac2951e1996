# Intel's processors from Skylake to Cascade Lake are slow on a jump that crosses or ends at a multiple of 32 bytes, which
# Intel calls the JCC erratum. Unless the assembler avoids those places, any change that moves a kernel's loop can make it
# a tenth faster or slower there. Clang and GCC spell the option differently, and an old assembler lacks it.
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  return()
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(option -Wa,-mbranches-within-32B-boundaries)
else()
  set(option -mbranches-within-32B-boundaries)
endif()
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(${option} SKIMJSON_ALIGNS_JUMPS)
if(SKIMJSON_ALIGNS_JUMPS)
  add_compile_options(${option})
endif()
