# Cross-compiles with zig. scripts/prebuilds.mjs sets SKIMJSON_ZIG (the executable) and SKIMJSON_ZIG_TARGET.
set(zig "$ENV{SKIMJSON_ZIG}")
set(triple "$ENV{SKIMJSON_ZIG_TARGET}")

string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR "${triple}")
if(triple MATCHES "-windows")
  set(CMAKE_SYSTEM_NAME Windows)
elseif(triple MATCHES "-macos")
  set(CMAKE_SYSTEM_NAME Darwin)
  # CMake insists on Apple's tool, which only installing would run.
  set(CMAKE_INSTALL_NAME_TOOL true CACHE FILEPATH "")
else()
  set(CMAKE_SYSTEM_NAME Linux)
endif()

# zig builds its C++ library once for each set of these flags, so CMake's probes get the same ones as the addon.
set(CMAKE_CXX_COMPILER "${zig}" c++ -target ${triple} -O3 -s -fPIC)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_CXX_ARCHIVE_CREATE "\"${zig}\" ar qcs <TARGET> <OBJECTS>")
set(CMAKE_CXX_ARCHIVE_FINISH "")
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# zig turns off every CPU feature that is not named, and 512-bit registers are a feature of their own.
set(SKIMJSON_AVX512_FLAGS -mevex512)

# Hardly any processor needs the scalar kernel, so a release binary has it small.
set(SKIMJSON_SCALAR_FLAGS -Os)
