# The Node addon, <build folder>/Release/skimjson.node. It needs no Node headers or libraries beyond two npm packages,
# so plain CMake builds it as well as cmake-js does.
if(NOT SKIMJSON_NODE)
  set(SKIMJSON_NODE node)
endif()

function(find_npm_package variable name)
  execute_process(COMMAND "${SKIMJSON_NODE}" -p "path.dirname(require.resolve('${name}/package.json'))"
                  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                  RESULT_VARIABLE failed OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(failed)
    message(FATAL_ERROR "Node could not find the npm package ${name}. Run `npm install` first.")
  endif()
  file(TO_CMAKE_PATH "${folder}" folder)
  set(${variable} "${folder}" PARENT_SCOPE)
endfunction()
find_npm_package(NODE_API_HEADERS node-api-headers)
find_npm_package(NODE_ADDON_API node-addon-api)
find_package(Threads REQUIRED)

file(GLOB BINDING_SOURCES CONFIGURE_DEPENDS native/binding/*.cpp native/host/*.cpp native/host/threads/*.cpp)
# SHARED, because zig crashes on a MODULE for macOS.
add_library(skimjson SHARED ${BINDING_SOURCES})
set_target_properties(skimjson PROPERTIES PREFIX "" SUFFIX ".node"
                      LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/$<CONFIG>"
                      RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/$<CONFIG>")
target_include_directories(skimjson SYSTEM PRIVATE "${NODE_API_HEADERS}/include" "${NODE_ADDON_API}")
# Electron forbids external buffers; the last definition makes any use of them a compile error.
target_compile_definitions(skimjson PRIVATE BUILDING_NODE_EXTENSION NAPI_VERSION=8 NAPI_DISABLE_CPP_EXCEPTIONS
                                            NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED)
# Without this, node-addon-api ends the process when a call fails because its worker is being terminated.
target_compile_definitions(skimjson PRIVATE NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_libraries(skimjson PRIVATE skimjson_core Threads::Threads)
if(DEFINED ENV{SKIMJSON_ZIG})
  target_sources(skimjson PRIVATE cmake/no_demangler.cpp)
endif()

if(WIN32)
  # The list that native/binding/windows_imports.cpp expands.
  file(STRINGS "${NODE_API_HEADERS}/def/node_api.def" functions REGEX "^(napi|node_api)_")
  list(TRANSFORM functions REPLACE "^[a-z0-9_]+" "SKIMJSON_IMPORT(\\0)")
  list(JOIN functions "\n" functions)
  file(GENERATE OUTPUT "${CMAKE_BINARY_DIR}/generated/node_api_functions.inc" CONTENT "${functions}\n")
  target_include_directories(skimjson PRIVATE "${CMAKE_BINARY_DIR}/generated")
  target_compile_definitions(skimjson PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN)
  if(MINGW)
    target_link_options(skimjson PRIVATE -static)
  endif()
elseif(APPLE)
  set_target_properties(skimjson PROPERTIES BUILD_WITH_INSTALL_NAME_DIR ON INSTALL_NAME_DIR @rpath)
  target_link_options(skimjson PRIVATE -Wl,-undefined,dynamic_lookup -Wl,-dead_strip)
  if(DEFINED ENV{SKIMJSON_ZIG})
    target_sources(skimjson PRIVATE cmake/hidden_new.cpp)
    set_source_files_properties(cmake/hidden_new.cpp PROPERTIES
                                COMPILE_OPTIONS -fvisibility-global-new-delete=force-hidden)
  endif()
else()
  # Node exports a C++ library and a simdjson of its own: our symbols must neither bind to them nor replace them.
  # nodelete keeps the code mapped after the last worker that loaded it has ended, for threads still leaving it.
  target_link_options(skimjson PRIVATE -Wl,-Bsymbolic "-Wl,--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map"
                                       -Wl,-z,nodelete -Wl,--gc-sections)
endif()
