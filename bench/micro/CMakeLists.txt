find_package(benchmark REQUIRED)
find_package(SQLite3 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *_bench.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE psidx psidx_internals benchmark::benchmark_main)
  add_dependencies(benchmarks ${name})
endforeach()

target_link_libraries(permutation_bench PRIVATE psidx_bench_sdsl)
target_link_libraries(words_bench PRIVATE SQLite::SQLite3)
