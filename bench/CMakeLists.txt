option(PSIDX_BENCH_SDSL "Link the benchmarks with sdsl-lite, which is under the GPL" OFF)

# Without the option this target is empty. With it, sources see the macro PSIDX_BENCH_SDSL.
add_library(psidx_bench_sdsl INTERFACE)
if(PSIDX_BENCH_SDSL)
  find_library(SDSL_LIBRARY NAMES libsdsl.a sdsl REQUIRED)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(divsufsort REQUIRED IMPORTED_TARGET libdivsufsort libdivsufsort64)
  target_link_libraries(psidx_bench_sdsl INTERFACE ${SDSL_LIBRARY} PkgConfig::divsufsort)
  target_compile_definitions(psidx_bench_sdsl INTERFACE PSIDX_BENCH_SDSL)
  # sdsl has no run-time dispatch: it is at its best only when compiled for this very machine.
  target_compile_options(psidx_bench_sdsl INTERFACE -O3 -march=native)
endif()

add_custom_target(benchmarks)
add_subdirectory(micro)
add_subdirectory(race/programs)
