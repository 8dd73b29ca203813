file(GLOB page CONFIGURE_DEPENDS page/*)
add_custom_command(OUTPUT page_files.cpp DEPENDS ${page} embed.cmake VERBATIM
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page}" -DOUTPUT=page_files.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake)

# Only the command has the server: the Python module does without. Its subcommand registers itself.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(psidx_server OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp)
target_include_directories(psidx_server SYSTEM PRIVATE ${PSIDX_BOOST_HEADERS})
find_package(Threads REQUIRED)
target_link_libraries(psidx_server PUBLIC psidx_frame Threads::Threads)
target_link_libraries(psidx_command PRIVATE psidx_server)
# The one is slow to compile, and the other changes with the page.
set_source_files_properties(http.cpp ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
