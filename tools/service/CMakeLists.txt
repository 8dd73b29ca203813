find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

file(GLOB sources CONFIGURE_DEPENDS *.cpp format/*.cpp)
add_library(psidx_service STATIC ${sources})
target_include_directories(psidx_service PUBLIC ..)
target_link_libraries(psidx_service PUBLIC fmt::fmt psidx psidx_rapidjson PRIVATE PkgConfig::utf8proc)

# They register themselves, so an archive would lose them.
file(GLOB queries CONFIGURE_DEPENDS queries/*.cpp)
add_library(psidx_queries OBJECT ${queries})
target_link_libraries(psidx_queries PUBLIC psidx_service)
