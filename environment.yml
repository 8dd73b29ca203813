# What psidx needs to be built and tested, from conda-forge. tools/dev/setup takes it where it cannot use Debian's packages.
name: psidx
channels:
  - conda-forge
  - nodefaults
dependencies:
  - binutils
  - cmake >=3.25
  - gxx >=12
  - make
  - pkg-config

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

  - catch2
  - git
  - python 3.12.*  # The packages of tools/dev/requirements.txt have wheels for it.
  - rapidcheck
  - ripgrep
  - xz
