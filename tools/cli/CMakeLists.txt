find_package(CLI11 2.1 REQUIRED)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

# What every subcommand shares: parsing, help, messages and output.
file(GLOB frame CONFIGURE_DEPENDS frame/*.cpp)
add_library(psidx_frame STATIC ${frame})
target_include_directories(psidx_frame PUBLIC .)
target_link_libraries(psidx_frame PUBLIC fmt::fmt psidx PRIVATE CLI11::CLI11 PkgConfig::utf8proc)

# psidx-cluster runs them too. They register themselves, so an archive would lose them.
file(GLOB subcommands CONFIGURE_DEPENDS *.cpp)
list(FILTER subcommands EXCLUDE REGEX "/main\\.cpp$")
add_library(psidx_subcommands OBJECT ${subcommands})
target_link_libraries(psidx_subcommands PUBLIC psidx_frame psidx)

add_executable(psidx_command main.cpp)
target_link_libraries(psidx_command PRIVATE psidx_subcommands)
set_target_properties(psidx_command PROPERTIES OUTPUT_NAME psidx RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
