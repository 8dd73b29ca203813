find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)

# Optimising assertions costs more time than it saves.
add_compile_options(-Og)

add_library(psidx_test_support STATIC support/files.cpp support/process.cpp)
target_include_directories(psidx_test_support PUBLIC .)
target_link_libraries(psidx_test_support PUBLIC Catch2::Catch2 rapidcheck psidx_internals)

# Catch2 comes compiled for the machine's own processor at most.
add_library(psidx_test_main INTERFACE)
target_link_libraries(psidx_test_main INTERFACE psidx_test_support)
if(TARGET Catch2::Catch2WithMain AND NOT CMAKE_CROSSCOMPILING)
  target_link_libraries(psidx_test_main INTERFACE Catch2::Catch2WithMain)
else()
  add_library(psidx_catch_main STATIC support/main.cpp)
  target_compile_options(psidx_catch_main PRIVATE -O0)
  target_link_libraries(psidx_catch_main PRIVATE psidx_test_support)
  target_link_libraries(psidx_test_main INTERFACE psidx_catch_main)
endif()

file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)
set(PSIDX_TEST_FOLDERS "" CACHE STRING "The folders of C++ tests to build, at any depth; none for all")
if(PSIDX_TEST_FOLDERS)
  list(JOIN PSIDX_TEST_FOLDERS "|" wanted)
  list(FILTER folders INCLUDE REGEX "(^|/)(${wanted})(/|$)")
endif()
if(fuzz IN_LIST folders)
  list(REMOVE_ITEM folders fuzz)
  add_subdirectory(fuzz)
endif()

# One program compiles much faster than many. But these replace functions of the C library, so each has a program to itself.
set(kept_apart store threads)
foreach(folder ${folders})
  set(program test_psidx)
  if(folder IN_LIST kept_apart)
    set(program test_${folder})
  endif()
  if(NOT TARGET ${program})
    add_executable(${program})
    target_link_libraries(${program} PRIVATE psidx_test_main psidx)
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(${program} PRIVATE ${sources})

  # A folder's cases are chosen by the names of its files.
  file(GLOB tags ${folder}/*_test.cpp)
  list(TRANSFORM tags REPLACE ".*/(.*)\\.cpp" "[#\\1]")
  list(JOIN tags "," tags)
  add_test(NAME ${folder} COMMAND ${program} --filenames-as-tags ${tags})
  set_tests_properties(${folder} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1" FAIL_REGULAR_EXPRESSION "No test cases matched")
endforeach()
if(cli IN_LIST folders)
  target_link_libraries(test_psidx PRIVATE psidx_frame)
  add_dependencies(test_psidx psidx_command)
endif()
if(service IN_LIST folders)
  target_link_libraries(test_psidx PRIVATE psidx_queries)
endif()

option(PSIDX_CHECK_HEADERS "Compile each public header alone" OFF)
if(PSIDX_CHECK_HEADERS)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/*.hpp)
  add_library(psidx_headers INTERFACE)
  target_sources(psidx_headers INTERFACE FILE_SET HEADERS BASE_DIRS ${PROJECT_SOURCE_DIR}/include FILES ${headers})
  set_target_properties(psidx_headers PROPERTIES VERIFY_INTERFACE_HEADER_SETS ON)
  add_custom_target(check_headers ALL)
  add_dependencies(check_headers all_verify_interface_header_sets)
endif()

# Tests start the command as users do, so under an emulator a script stands in its place.
if(CMAKE_CROSSCOMPILING_EMULATOR)
  target_compile_definitions(psidx_test_support PUBLIC PSIDX_TESTS_EMULATED)
  set_target_properties(psidx_command PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/emulated)
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/psidx
    CONTENT "#!/bin/sh\nexec ${CMAKE_CROSSCOMPILING_EMULATOR} '$<TARGET_FILE:psidx_command>' \"$@\"\n"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()

find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
add_test(NAME layering COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/project/layering.py)
add_test(NAME links COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/project/links.py)
add_test(NAME recipe_version
  COMMAND grep -x "  version: ${PROJECT_VERSION}" ${PROJECT_SOURCE_DIR}/tools/package/conda/recipe.yaml)
list(JOIN psidx_link_flags " " libraries)
add_test(NAME examples COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/project/examples.py
  --bin ${PROJECT_BINARY_DIR} --emulator=${CMAKE_CROSSCOMPILING_EMULATOR} --compile "'${CMAKE_CXX_COMPILER}' -std=c++20 ${CMAKE_CXX_FLAGS} \
  '-I${PROJECT_SOURCE_DIR}/include' example.cpp '$<TARGET_FILE:psidx>' ${libraries}")

if(PSIDX_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
  add_test(NAME python COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/python/run ${PROJECT_BINARY_DIR} ${Python_EXECUTABLE})
  set_tests_properties(python PROPERTIES COST 1000)
endif()

add_executable(write_manifest stored/write_manifest.cpp)
target_link_libraries(write_manifest PRIVATE psidx)
add_test(NAME stored
  COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/stored/check.py ${PROJECT_BINARY_DIR}/psidx)
add_test(NAME stored_reuse
  COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/stored/reuse.py ${PROJECT_BINARY_DIR}/psidx)
add_test(NAME server COMMAND ${Python3_EXECUTABLE} -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/server)
set_tests_properties(server PROPERTIES ENVIRONMENT PSIDX=${PROJECT_BINARY_DIR}/psidx)
