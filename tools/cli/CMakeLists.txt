find_package(CLI11 2.1 REQUIRED)

# What every subcommand shares: parsing, help, messages and output.
file(GLOB frame CONFIGURE_DEPENDS frame/*.cpp)
add_library(psidx_frame STATIC ${frame})
target_include_directories(psidx_frame PUBLIC .)
target_link_libraries(psidx_frame PUBLIC psidx_service PRIVATE CLI11::CLI11)

# psidx-cluster runs them too. They register themselves, so an archive would lose them.
file(GLOB subcommands CONFIGURE_DEPENDS *.cpp query/*.cpp)
list(FILTER subcommands EXCLUDE REGEX "/main\\.cpp$")
add_library(psidx_subcommands OBJECT ${subcommands})
target_link_libraries(psidx_subcommands PUBLIC psidx_frame psidx)

add_executable(psidx_command main.cpp)
target_link_libraries(psidx_command PRIVATE psidx_subcommands psidx_queries)
set_target_properties(psidx_command PROPERTIES OUTPUT_NAME psidx RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
