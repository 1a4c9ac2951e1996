# Intel's processors from Skylake to Cascade Lake are slow on a jump that crosses or ends at a multiple of 32 bytes, which
# Intel calls the JCC erratum. Unless the assembler avoids those places, any change that moves a kernel's loop can make it
# a tenth faster or slower there. Clang and GCC spell the option differently, and an old assembler lacks it.
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  return()
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(option -Wa,-mbranches-within-32B-boundaries)
else()
  # Clang would pad with instructions that do nothing. Prefixes, which GCC's assembler uses, cost AMD's processors less.
  set(option -mbranches-within-32B-boundaries -mpad-max-prefix-size=5)
endif()
include(CheckCXXCompilerFlag)
list(JOIN option " " flags)
check_cxx_compiler_flag("${flags}" SKIMJSON_ALIGNS_JUMPS)
if(SKIMJSON_ALIGNS_JUMPS)
  add_compile_options(${option})
endif()
