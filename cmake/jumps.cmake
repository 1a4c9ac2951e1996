# Sets ALIGN_JUMPS to the options that keep jumps off multiples of 32 bytes, if the compiler has them.
#
# Intel's processors from Skylake to Cascade Lake are slow on a jump that crosses or ends at such a place, which Intel calls
# the JCC erratum. Without the options, any change that moves a kernel's loop can make it a tenth faster or slower there.
# Only the AVX2 kernel needs them, since it is the one that those processors run.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(ALIGN_JUMPS -Wa,-mbranches-within-32B-boundaries)
else()
  # Clang would pad with instructions that do nothing. Prefixes, which GCC's assembler uses, cost AMD's processors less.
  set(ALIGN_JUMPS -mbranches-within-32B-boundaries -mpad-max-prefix-size=5)
endif()
include(CheckCXXCompilerFlag)
list(JOIN ALIGN_JUMPS " " flags)
check_cxx_compiler_flag("${flags}" SKIMJSON_ALIGNS_JUMPS)
if(NOT SKIMJSON_ALIGNS_JUMPS)
  set(ALIGN_JUMPS "")
endif()
