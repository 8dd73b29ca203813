/// Random records, and indexes of them in every shape.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "psidx/build/build.hpp"
#include "psidx/index/shards.hpp"
#include "support/files.hpp"

namespace psidx::test {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t bound) { return engine_() % bound; }
  bool one_in(std::size_t chances) { return below(chances) == 0; }
  char pick(std::string_view letters) { return letters[below(letters.size())]; }

  /// A stretch of `source`, with about `changes` letters drawn again.
  std::string copy_of(std::string_view source, std::size_t size, std::size_t changes,
                      std::string_view letters) {
    std::string copy(source.substr(below(source.size() + 1), size));
    for (; changes > 0 && !copy.empty(); --changes) copy[below(copy.size())] = pick(letters);
    return copy;
  }

  /// Fresh letters, runs of one letter, and near copies of what came before, as in a genome.
  std::vector<std::string> records(std::size_t count, std::size_t most_size, std::string_view letters) {
    std::vector<std::string> made(count);
    std::string all;
    for (std::string& record : made) {
      const std::size_t size = below(most_size + 1);
      while (record.size() < size) {
        std::string piece;
        if (one_in(2)) {
          piece = copy_of(all, below(120), below(3), letters);
        } else if (one_in(10)) {
          piece.assign(below(40), pick(letters));
        } else {
          for (std::size_t left = below(40); left > 0; --left) piece += pick(letters);
        }
        record += piece;
        all += piece;
      }
      record.resize(size);
    }
    return made;
  }

 private:
  std::mt19937_64 engine_;
};

/// Records r0, r1... under a random encoder and sampling, in one file or in a folder of shards.
inline Index index_of(const std::vector<std::string>& records, Content content, Dice& dice,
                      const TemporaryFolder& folder) {
  std::vector<std::filesystem::path> shards;
  for (std::size_t next = 0; next < records.size();) {
    BuildOptions options{.psi = dice.one_in(2) ? PsiEncoder::strict : PsiEncoder::runs,
                         .sample = 1 + dice.below(20),
                         .threads = 1};
    if (content != Content::text) options.alphabet = content;
    if (content != Content::text) options.input.ungap = false;
    IndexBuilder builder(options);
    do {
      const std::string name = "r" + std::to_string(next);
      content == Content::text ? builder.add_text(name, records[next])
                               : builder.add_sequence(name, records[next]);
    } while (++next < records.size() && !dice.one_in(6));
    if (shards.empty() && next == records.size()) return builder.finish();
    shards.emplace_back("shard" + std::to_string(shards.size()) + ".psidx");
    builder.save(folder.path(shards.back().string()));
  }
  write_manifest(folder.path(), shards);
  return Index::open(folder.path());
}

inline std::string reverse_complement_of(std::string_view bases) {
  constexpr std::string_view from = "ACGTRYKMBDHVSWN";
  constexpr std::string_view to = "TGCAYRMKVHDBSWN";
  std::string turned;
  for (auto base = bases.rbegin(); base != bases.rend(); ++base) turned += to[from.find(*base)];
  return turned;
}

}  // namespace psidx::test
