# The command as a conda package: rattler-build build --recipe tools/package/conda --channel conda-forge
package:
  name: psidx
  version: 2.0.0

source:
  path: ../../..

build:
  script:
    - cmake -S . -B build -G Ninja ${CMAKE_ARGS} -DCMAKE_BUILD_TYPE=Release
    - cmake --build build --parallel "${CPU_COUNT}" --target psidx_manual
    - cmake --install build --component command --strip

requirements:
  build:
    - ${{ compiler('cxx') }}
    - cmake >=3.25
    - ninja
    - pkg-config
    - sysroot_linux-64 2.28.*
  host:
    - bzip2
    - cli11
    - fmt
    - libarchive
    - libboost-headers
    - liblzma-devel
    - libutf8proc
    - rapidjson
    - re2
    - sdsl-lite  # The one package that holds libdivsufsort. Nothing else of it is used.
    - xxhash
    - zlib
    - zstd

tests:
  - script:
      - psidx build datasets/lambda.fa -o lambda.psidx
      - test "$(psidx count lambda.psidx GAATTC | cut -f 2)" = 10
    files:
      source:
        - datasets/lambda.fa

about:
  summary: A compressed suffix array text indexer
