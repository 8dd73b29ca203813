# The libraries that conda-forge has only as shared objects, or not by themselves, built as archives.
# SOURCES is a folder in which each is unpacked.
cmake_minimum_required(VERSION 3.25)
project(psidx_libraries LANGUAGES C CXX)

set(BUILD_SHARED_LIBS OFF CACHE BOOL "")
set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "")
set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
foreach(unwanted BUILD_EXAMPLES FMT_DOC FMT_TEST RE2_BUILD_TESTING)
  set(${unwanted} OFF CACHE BOOL "")
endforeach()
set(FMT_INSTALL ON CACHE BOOL "")

foreach(library fmtlib libdivsufsort re2 utf8proc)
  add_subdirectory(${SOURCES}/${library} ${library})
endforeach()

# RE2's own CMake files leave this out.
file(WRITE ${PROJECT_BINARY_DIR}/re2.pc
  "Name: re2\nDescription: RE2\nVersion: 0\nLibs: -L\${pcfiledir}/.. -lre2 -pthread\n")
install(FILES ${PROJECT_BINARY_DIR}/re2.pc DESTINATION lib/pkgconfig)
