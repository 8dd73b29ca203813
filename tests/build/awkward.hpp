/// Seeded inputs of the kinds that are hard to sort in blocks, and ways to build from them.
#pragma once

#include <random>
#include <span>
#include <string>
#include <vector>

#include "build/steps/construction.hpp"
#include "store/file_writer.hpp"

namespace psidx::test {

using Random = std::mt19937_64;
using Strings = std::vector<std::string>;

inline std::uint64_t between(Random& random, std::uint64_t least, std::uint64_t most) {
  return least + random() % (most - least + 1);
}

inline std::string random_bytes(Random& random, std::uint64_t size, std::string_view letters) {
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = letters[random() % letters.size()];
  return bytes;
}

/// About `size` bytes: noise, runs, periods and copies of what went before, in records of any length.
inline Strings awkward_strings(Random& random, std::uint64_t size,
                               const std::vector<std::uint64_t>& alphabet_sizes = {1, 2, 2, 4, 5, 30, 254,
                                                                                   255, 256}) {
  std::string letters(alphabet_sizes[random() % alphabet_sizes.size()], '\0');
  const std::uint64_t first_letter = random() % 2 == 0 ? 0 : random();
  for (std::size_t i = 0; i < letters.size(); ++i) letters[i] = static_cast<char>(first_letter + i);

  std::string text = letters.size() > 250 ? letters : "";
  const std::uint64_t longest = between(random, 1, size + 1);
  while (text.size() < size) {
    const std::uint64_t length = between(random, 1, longest);
    if (text.empty() || random() % 3 == 0) {
      text += random_bytes(random, length, letters);
      continue;
    }
    const std::uint64_t distance =
        between(random, 1, random() % 2 == 0 ? text.size() : std::min<std::uint64_t>(text.size(), 3));
    for (std::uint64_t i = 0; i < length; ++i) text += text[text.size() - distance];
  }

  const std::array<std::uint64_t, 4> record_limits{3, 20, size / 2 + 1, 100 * size + 1};
  const std::uint64_t limit = record_limits[random() % record_limits.size()];
  Strings strings;
  for (std::uint64_t at = 0; at < text.size() || strings.empty();) {
    if (!strings.empty() && random() % 8 == 0) {
      strings.push_back(strings[random() % strings.size()]);
      continue;
    }
    strings.push_back(text.substr(at, between(random, 0, limit)));
    at += strings.back().size();
  }
  return strings;
}

/// Names repeat, so that merging has to settle them.
inline void add_strings(detail::Construction& construction, std::span<const std::string> strings) {
  for (const std::string& string : strings) {
    construction.add_record({"r" + std::to_string(string.size() % 50), {}, InputFormat::text}, string);
  }
}

inline BuildOptions random_options(Random& random) {
  constexpr std::array<std::uint64_t, 6> spacings{0, 0, 1, 3, 7, 1000};
  return {.psi = static_cast<PsiEncoder>(random() % 3),
          .sample = spacings[random() % spacings.size()],
          .threads = static_cast<unsigned>(between(random, 1, 3)),
          .profile = static_cast<Profile>(random() % 3)};
}

inline detail::SortingPlan compressed_blocks(std::uint64_t capacity, std::uint64_t at_once = 1) {
  return {.rounds = [=](const detail::PartialCsa& /*sorted*/, std::uint64_t /*size_left*/) {
    return detail::Round{at_once, capacity};
  }};
}

inline detail::SortingPlan plain_blocks(std::uint64_t capacity) {
  return {.route = detail::SortRoute::plain_blocks,
          .block_capacity = capacity,
          .keeps_plain_bwt = true,
          .walking_memory = detail::max_size};
}

inline detail::SortingPlan any_blocks(Random& random, std::uint64_t capacity) {
  return random() % 2 == 0 ? plain_blocks(capacity) : compressed_blocks(capacity, between(random, 1, 4));
}

inline detail::SortingPlan pair_blocks(std::uint64_t capacity) {
  return {.route = detail::SortRoute::pairs, .block_capacity = capacity};
}

inline detail::SortingPlan one_block() { return compressed_blocks(detail::max_size); }

/// Parsing and nothing else: with no planner of rounds, to give up is to throw.
inline detail::SortingPlan phrases_of(std::uint64_t length) {
  detail::ParsingPlan parsing = detail::plan_parsing(detail::max_size, detail::max_size, 257, 2);
  parsing.phrase_length = length;
  return {.parsing = parsing};
}

inline detail::Shard shard_of(std::span<const std::string> strings, const BuildOptions& options,
                              const detail::SortingPlan& plan) {
  detail::Construction construction(options);
  add_strings(construction, strings);
  return construction.finish(plan);
}

inline std::string image_of(const detail::Shard& shard) {
  const auto image = detail::file_image(detail::FileKind::index, detail::FieldList(shard));
  return {reinterpret_cast<const char*>(image.data()), image.size()};
}

/// The bytes that an index file would have if its records had come from memory.
inline std::string image_without_sources(const std::string& path) {
  detail::Shard shard = detail::Collection(path).members().front().shard;
  shard.sources.reset();
  return image_of(shard);
}

}  // namespace psidx::test
