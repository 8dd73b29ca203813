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

# psidx takes only the reader of tar from libarchive, which needs no other library.
foreach(unwanted ACL BZip2 CAT CNG CPIO EXPAT ICONV INSTALL LIBB2 LIBXML2 LZ4 LZMA OPENSSL PCREPOSIX TAR TEST WERROR XATTR
                 ZLIB ZSTD)
  set(ENABLE_${unwanted} OFF CACHE BOOL "")
endforeach()
add_subdirectory(${SOURCES}/libarchive libarchive EXCLUDE_FROM_ALL)
set_target_properties(archive_static PROPERTIES EXCLUDE_FROM_ALL OFF)
install(TARGETS archive_static)
install(FILES ${SOURCES}/libarchive/libarchive/archive.h ${SOURCES}/libarchive/libarchive/archive_entry.h TYPE INCLUDE)

function(describe_to_pkg_config module libraries)
  file(WRITE ${PROJECT_BINARY_DIR}/${module}.pc
    "Name: ${module}\nDescription: ${module}\nVersion: 0\nLibs: -L\${pcfiledir}/.. ${libraries}\n")
  install(FILES ${PROJECT_BINARY_DIR}/${module}.pc DESTINATION lib/pkgconfig)
endfunction()
describe_to_pkg_config(libarchive -larchive)
describe_to_pkg_config(re2 "-lre2 -pthread")
