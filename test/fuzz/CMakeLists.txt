# The libFuzzer targets. scripts/fuzz.mjs builds and runs them, with the sanitizers' flags in CMAKE_CXX_FLAGS.
# The checks are left uninstrumented, so that the fuzzer's time and its coverage go to the core.
add_compile_options(-fno-sanitize=all)

add_library(fuzz_support STATIC EXCLUDE_FROM_ALL case.cpp reference.cpp)
target_link_libraries(fuzz_support PUBLIC skimjson_core)

foreach(name kernels used tape schema stream rows comments pieces)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
