# Tests that link the core directly. They are built only when named: cmake --build build --target guard_pages
add_executable(guard_pages EXCLUDE_FROM_ALL guard_pages.cpp)
target_link_libraries(guard_pages PRIVATE skimjson_core -pthread)
