# The tools of tools/package/release, and those of its libraries that conda-forge has as archives or as headers alone.
name: psidx-release
channels:
  - conda-forge
  - nodefaults
dependencies:
  - binutils
  - cmake >=3.25
  - gxx 12.*  # As on Debian 12, where the speeds are measured.
  - ninja
  - patchelf
  - pip
  - pkg-config
  - python 3.12.*
  - six
  - sysroot_linux-64 2.28.*

  - bzip2
  - cli11
  - libboost-headers
  - liblzma-devel
  - liblzma-static
  - rapidjson
  - xxhash
  - zlib
  - zstd-static
