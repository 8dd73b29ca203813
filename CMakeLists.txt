cmake_minimum_required(VERSION 3.25)
project(psidx VERSION 1.0.0 DESCRIPTION "A compressed suffix array text indexer" LANGUAGES CXX)

option(PSIDX_COMMAND "Build the psidx command" ${PROJECT_IS_TOP_LEVEL})
option(PSIDX_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(PSIDX_PYTHON "Build the Python module" OFF)
option(PSIDX_TESTS "Build the tests" OFF)
option(PSIDX_BENCHMARKS "Build the benchmarks" OFF)
option(PSIDX_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Most of a file's compile time goes on headers, so files are compiled in groups, which more than halves a build.
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile sources in groups; turn off to rebuild single files quickly")
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 12 CACHE STRING "Sources in a group")
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-Wall -Wextra -Wshadow -fno-semantic-interposition $<$<BOOL:${PSIDX_WERROR}>:-Werror>)
<<<<<<< Updated upstream
=======
# GCC takes a source that a group includes for a header.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
>>>>>>> Stashed changes
# Clang 19 finds a deprecated call inside libstdc++ 12's own std::stable_sort.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)

add_subdirectory(src)
if(PSIDX_COMMAND OR PSIDX_PYTHON OR PSIDX_TESTS)
  add_subdirectory(tools/psidx)
endif()
if(PSIDX_PYTHON)
  add_subdirectory(tools/python)
endif()
if(PSIDX_INSTALL)
  add_subdirectory(tools/package)
endif()
if(PSIDX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PSIDX_BENCHMARKS)
  add_subdirectory(bench)
endif()
