find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)

# Optimising assertions costs more time than it saves.
add_compile_options(-Og)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(psidx_test_support STATIC ${support})
# File by file, so that a program links only the helpers that it uses.
set_target_properties(psidx_test_support PROPERTIES UNITY_BUILD OFF)
# This one is all of Catch2 2, which is not under test.
set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=all")
target_include_directories(psidx_test_support PUBLIC .)
target_link_libraries(psidx_test_support PUBLIC Catch2::Catch2 rapidcheck psidx_internals)

# A program for each folder of tests.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
list(REMOVE_ITEM folders fuzz)
foreach(folder ${folders})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE psidx_test_support psidx)
  add_test(NAME ${folder} COMMAND test_${folder})
  set_tests_properties(${folder} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")
endforeach()
target_link_libraries(test_command PRIVATE psidx_frame)
add_dependencies(test_command psidx_command)
add_subdirectory(fuzz)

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

add_executable(write_manifest stored/write_manifest.cpp)
target_link_libraries(write_manifest PRIVATE psidx)
add_test(NAME stored
  COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/stored/check.py ${PROJECT_BINARY_DIR}/psidx)
