add_library(psidx_fuzz_targets STATIC targets.cpp readers.cpp regions.cpp stored_files.cpp damage.cpp samples.cpp
                                      ../support/files.cpp)
target_include_directories(psidx_fuzz_targets PUBLIC ..)
target_link_libraries(psidx_fuzz_targets PUBLIC psidx psidx_internals)

add_executable(test_fuzz replay_test.cpp)
target_compile_definitions(test_fuzz PRIVATE PSIDX_FUZZ_CASES="${CMAKE_CURRENT_SOURCE_DIR}/cases")
target_link_libraries(test_fuzz PRIVATE psidx_test_support psidx_fuzz_targets)
add_test(NAME fuzz COMMAND test_fuzz)

option(PSIDX_FUZZERS "Build the libFuzzer programs; see tests/fuzz/README.md" OFF)
if(PSIDX_FUZZERS)
  foreach(target readers regions stored_files)
    add_executable(fuzz_${target} libfuzzer/entry.cpp)
    target_compile_definitions(fuzz_${target} PRIVATE PSIDX_FUZZ_TARGET=${target})
    target_link_libraries(fuzz_${target} PRIVATE psidx_fuzz_targets)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
