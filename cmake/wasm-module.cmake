# The WebAssembly module, <build folder>/skimjson.wasm. It imports only what lib/wasm/instance.ts gives it.
file(GLOB MODULE_SOURCES CONFIGURE_DEPENDS native/wasm/*.cpp native/host/*.cpp)
add_executable(skimjson ${MODULE_SOURCES})
set_target_properties(skimjson PROPERTIES SUFFIX ".wasm")
set_target_properties(skimjson skimjson_core PROPERTIES POSITION_INDEPENDENT_CODE OFF)
# Browsers download it. The engine optimizes it once more, and the benchmark finds it no slower than with -O3.
target_compile_options(skimjson_core PUBLIC -Os "SHELL:-Xclang -fmerge-functions")
target_compile_definitions(skimjson PRIVATE SKIMJSON_SOURCES=${SKIMJSON_SOURCES})
# An instance is dropped whole, so nothing in it is ever destroyed.
target_compile_options(skimjson PRIVATE -fno-c++-static-destructors)
# The compiler must not assume that heap.cpp's functions are the C library's, whose headers no caller can reach.
set_source_files_properties(native/wasm/heap.cpp PROPERTIES COMPILE_OPTIONS "-fno-builtin-malloc;-fno-builtin-free;-fno-builtin-realloc;-fno-strict-aliasing")
target_link_libraries(skimjson PRIVATE skimjson_core)
# The stack is as large as a lane's, and comes first, so that an overflow traps and does not overwrite other data.
# The memory ends 1 MiB short of 4 GiB, so that no address just past a buffer wraps around.
target_link_options(skimjson PRIVATE -mexec-model=reactor -nostdlib++ -Wl,--strip-all -Wl,--compress-relocations
                                     -Wl,--stack-first -Wl,-z,stack-size=2097152 -Wl,--max-memory=4293918720)
