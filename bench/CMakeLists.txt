option(PSIDX_BENCH_SDSL "Link the benchmarks with sdsl-lite, which is under the GPL" OFF)

find_package(benchmark REQUIRED)
find_package(SQLite3 REQUIRED)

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
file(GLOB sources CONFIGURE_DEPENDS *_bench.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE psidx psidx_internals benchmark::benchmark_main)
  add_dependencies(benchmarks ${name})

  # A benchmark links the rivals that it includes.
  file(STRINGS ${source} includes REGEX "^#include")
  if(includes MATCHES "sdsl")
    target_link_libraries(${name} PRIVATE psidx_bench_sdsl)
  endif()
  if(includes MATCHES "sqlite3")
    target_link_libraries(${name} PRIVATE SQLite::SQLite3)
  endif()
endforeach()

add_executable(psidx_probe psidx_probe.cpp)
target_link_libraries(psidx_probe PRIVATE psidx)

if(PSIDX_BENCH_SDSL)
  foreach(name sdsl_build sdsl_probe)
    add_executable(${name} rivals/${name}.cpp)
    target_link_libraries(${name} PRIVATE psidx_bench_sdsl)
  endforeach()

  # All that bench/race runs.
  add_custom_target(race_programs)
  add_dependencies(race_programs psidx_command psidx_probe sdsl_build sdsl_probe memory_bench)
endif()

add_executable(batch_probe batch_probe.cpp)
target_link_libraries(batch_probe PRIVATE psidx)
add_dependencies(benchmarks batch_probe)
