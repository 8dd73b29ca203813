# Someone else's project, which gets psidx in the way that WAY names.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(WAY STREQUAL "find_package")
  find_package(psidx 1.0 REQUIRED)
elseif(WAY STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(psidx GIT_REPOSITORY ${FROM} GIT_TAG main)
  FetchContent_MakeAvailable(psidx)
else()
  add_subdirectory(${FROM} _deps/psidx-build)
endif()

foreach(unwanted psidx_command psidx_test_support benchmarks)
  if(TARGET ${unwanted})
    message(FATAL_ERROR "psidx brought its target ${unwanted} along")
  endif()
endforeach()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE psidx::psidx)
