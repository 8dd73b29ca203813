#include "fuzz/damage.hpp"
#include "fuzz/samples.hpp"
#include "psidx/build/build.hpp"
#include "psidx/index/shards.hpp"
#include "support/files.hpp"

namespace psidx::fuzz {
namespace {

/// Sound shards whose names clash, so that the manifest renames records.
class ShardFolder {
 public:
  ShardFolder() {
    const std::vector<std::filesystem::path> shards{"a", "b", "c"};
    for (const std::filesystem::path& shard : shards) {
      IndexBuilder builder({.threads = 1});
      for (int i = 0; i < 20; ++i) builder.add_sequence("r" + std::to_string(i), "GATTACAGGCTTACGATCC");
      builder.save(folder_.path() / shard);
    }
    write_manifest(folder_.path(), shards);
    manifest_ = folder_.read(manifest_name);
  }

  [[nodiscard]] Index open_with(std::string_view edits) const {
    folder_.write(manifest_name, damaged(manifest_, edits));
    return Index::open(folder_.path());
  }

 private:
  test::TemporaryFolder folder_;
  std::string manifest_;
};

/// The input is damage to a manifest, as `damaged` reads it.
void manifests(std::string_view input) {
  static const ShardFolder folder;
  attempt([&] { query(folder.open_with(input), {"GATTACA", "NN"}); });
}

const Target manifests_target("manifests", manifests);

}  // namespace
}  // namespace psidx::fuzz
