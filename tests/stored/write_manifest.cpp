// write_manifest FOLDER SHARD...: for make.py, since no command writes a manifest without Python's package.

#include <vector>

#include "psidx/index/shards.hpp"

int main(int count, char** words) {
  const std::vector<std::filesystem::path> paths(words + 1, words + count);
  psidx::write_manifest(paths.at(0), std::span(paths).subspan(1));
  return 0;
}
