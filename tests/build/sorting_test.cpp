#include <rapidcheck.h>

#include <numeric>

#include "build/awkward.hpp"
#include "build/merge/gap_array.hpp"
#include "build/sort/blocks/tail_order.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/unpacking.hpp"

namespace psidx::test {
namespace {

using detail::u64;

/// The text as numbers: each terminator is its string's, and the bytes lie above them all.
std::vector<u64> as_numbers(const Strings& strings) {
  std::vector<u64> text;
  for (u64 index = 0; index < strings.size(); ++index) {
    for (const char byte : strings[index]) text.push_back(strings.size() + static_cast<unsigned char>(byte));
    text.push_back(index);
  }
  return text;
}

bool suffix_is_less(std::span<const u64> text, u64 first, u64 second) {
  return std::ranges::lexicographical_compare(text.subspan(first), text.subspan(second));
}

/// Whether Ψ, the samples and the order of the strings are those of a plain sort.
bool agrees_with_a_plain_sort(const detail::Csa& csa, const Strings& strings) {
  const std::vector<u64> text = as_numbers(strings);
  std::vector<u64> suffixes(text.size());
  std::iota(suffixes.begin(), suffixes.end(), 0);
  std::ranges::sort(suffixes, [&](u64 first, u64 second) { return suffix_is_less(text, first, second); });

  std::vector<detail::Label> labels(text.size());
  csa.psi().read_labels(0, labels);
  std::vector<std::pair<u64, u64>> expected_samples;
  u64 starts = 0;
  for (u64 row = 0; row < text.size(); ++row) {
    const u64 position = suffixes[row];
    if (position % csa.samples().spacing() == 0) expected_samples.emplace_back(row, position);
    if (position == 0 || text[position - 1] < strings.size()) {
      const u64 string = position == 0 ? 0 : text[position - 1] + 1;
      if (labels[row] != detail::terminator || csa.strings_by_start()[starts++] != string) return false;
    } else if (labels[row] != csa.alphabet().symbol(static_cast<char>(text[position - 1] - strings.size()))) {
      return false;
    }
  }
  std::vector<std::pair<u64, u64>> samples;
  csa.samples().rows().for_each(
      {0, csa.size()}, [&](u64 row, u64 rank) { samples.emplace_back(row, csa.samples().position(rank)); });
  return csa.size() == text.size() && samples == expected_samples;
}

/// Runs `check` on seeds that RapidCheck draws.
template <class Check>
void for_seeds(int times_each, Check check) {
  const bool holds = rc::check([&] {
    Random random(*rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<u64>())));
    for (int i = 0; i < times_each; ++i) check(random);
  });
  REQUIRE(holds);
}

}  // namespace

TEST_CASE("a block's suffixes are placed above or below its tail") {
  for_seeds(5, [](Random& random) {
    const Strings strings = awkward_strings(random, between(random, 2, 400));
    const std::vector<u64> text = as_numbers(strings);
    detail::TextSpool spool(detail::max_size, {});
    for (const std::string& string : strings) {
      spool.append(string);
      spool.end_string();
    }
    const u64 end = between(random, 1, text.size() - 1);
    if (text[end - 1] < strings.size()) return;
    const detail::Range block{between(random, 0, end - 1), end};
    detail::TailOrder order(spool, block);
    detail::TextWindow window(spool);
    for (u64 position = block.begin; position < end;) {
      const u64 string_end = spool.ends()[detail::terminators_before(spool.ends(), position)];
      const auto ahead = window.from(position).first(std::min(string_end, end) - position);
      std::array<bool, 64> room{};
      const auto are_above = std::span(room).first(between(random, 0, std::min(ahead.size(), room.size())));
      order.compare(position, ahead, string_end, are_above);
      for (const bool is_above : are_above) RC_ASSERT(is_above == suffix_is_less(text, end, position++));
      if (position == string_end) ++position;
    }
  });
}

TEST_CASE("one block sorts as a plain sort does") {
  for_seeds(2, [](Random& random) {
    const Strings strings = awkward_strings(random, between(random, 0, 1500));
    RC_ASSERT(agrees_with_a_plain_sort(shard_of(strings, random_options(random), one_block()).csa, strings));
  });
}

TEST_CASE("a block whose bytes tell of the letters that follow sorts as a plain sort does") {
  Random random(7);
  const std::string letters = GENERATE("AAACCCGGGTTTN", "  eeetaoinshrdlucmfwypvbgkqjxz.,ETAOINS");
  Strings strings(300);
  for (std::string& string : strings) string = random_bytes(random, between(random, 0, 3) * 100, letters);
  strings[100] = random_bytes(random, 100'000, letters);
  CHECK(agrees_with_a_plain_sort(shard_of(strings, {}, plain_blocks(80'000)).csa, strings));
}

TEST_CASE("tiny blocks give the bytes of one sort") {
  for_seeds(2, [](Random& random) {
    const Strings strings = awkward_strings(random, between(random, 0, random() % 2 == 0 ? 12 : 3000));
    const BuildOptions options = random_options(random);
    const u64 size = as_numbers(strings).size();
    const auto planner = any_blocks(random, between(random, size / 12 + 1, size));
    RC_ASSERT(image_of(shard_of(strings, options, planner)) ==
              image_of(shard_of(strings, options, one_block())));
  });
}

TEST_CASE("parsing gives the bytes of one sort") {
  for_seeds(2, [](Random& random) {
    const Strings strings = awkward_strings(random, between(random, 0, random() % 2 == 0 ? 60 : 3000));
    const BuildOptions options = random_options(random);
    RC_ASSERT(image_of(shard_of(strings, options, phrases_of(between(random, 1, 30)))) ==
              image_of(shard_of(strings, options, one_block())));
  });
}

TEST_CASE("sorting by pairs gives the bytes of one sort, alone or after an index") {
  for_seeds(3, [](Random& random) {
    const Strings strings =
        awkward_strings(random, between(random, 0, random() % 2 == 0 ? 12 : 3000), {1, 2, 4, 5, 15});
    BuildOptions options = random_options(random);
    options.sample = std::max<u64>(options.sample, 2);
    const TemporaryFolder folder;
    detail::Construction construction(options);
    const u64 old = random() % 3 == 0 ? between(random, 0, strings.size()) : 0;
    if (old > 0)
      construction.add_index(detail::Collection(
          folder.write("old", image_of(shard_of({strings.data(), old}, options, one_block())))));
    add_strings(construction, std::span(strings).subspan(old));
    const u64 size = as_numbers(strings).size();
    RC_ASSERT(image_of(construction.finish(pair_blocks(between(random, size / 12 + 1, 3 * size)))) ==
              image_of(shard_of(strings, options, one_block())));
  });
}

TEST_CASE("ranks in any order and in batches of any size give the rows of a merge") {
  Random random(2);
  const u64 target_size = GENERATE(0, 7, 65'535, 65'536, 300'000);
  std::vector<u64> ranks;
  while (ranks.size() < 200'000) {
    const u64 times = random() % 500 == 0 ? between(random, 1, 1000) : between(random, 1, 2);
    ranks.insert(ranks.end(), times, random() % 100 == 0 ? target_size : between(random, 0, target_size));
  }
  std::ranges::shuffle(ranks, random);
  detail::GapArray gaps(target_size, ranks.size());
  for (std::span<const u64> rest = ranks; !rest.empty();) {
    const u64 size = std::min<u64>(rest.size(), between(random, 0, random() % 4 == 0 ? 100'000 : 5'000));
    gaps.add(rest.first(size));
    rest = rest.subspan(size);
  }
  const detail::RowSet rows = std::move(gaps).finish();

  std::ranges::sort(ranks);
  for (u64 i = 0; i < ranks.size(); ++i) ranks[i] += i;
  std::vector<u64> members;
  for (u64 row = rows.next(0); row < rows.size(); row = rows.next(row + 1)) members.push_back(row);
  CHECK((members == ranks));
}

TEST_CASE("parsing is given up where it would not pay, or not fit") {
  Random random(6);
  const std::string genome = random_bytes(random, 20'000, "ACGT");
  const auto parses = [](const Strings& strings, u64 memory, u64 most_psi_bytes = detail::max_size) {
    const u64 size = as_numbers(strings).size();
    detail::SortingPlan plan = one_block();
    bool has_sorted_blocks = false;
    plan.rounds = [&](const detail::PartialCsa& /*sorted*/, u64 capacity) {
      has_sorted_blocks = true;
      return detail::Round{1, capacity};
    };
    plan.parsing = detail::plan_parsing(memory, size / 2, 5, 1);
    plan.parsing->has_room = [=](u64 psi_bytes, u64 /*beside*/) { return psi_bytes <= most_psi_bytes; };
    CHECK((image_of(shard_of(strings, {}, plan)) == image_of(shard_of(strings, {}, one_block()))));
    return !has_sorted_blocks;
  };
  const Strings copies(5, genome);
  CHECK(parses(copies, detail::max_size));
  CHECK_FALSE(parses(copies, 10'000));
  CHECK(parses(copies, detail::max_size, 200'000));
  CHECK_FALSE(parses(copies, detail::max_size, 1'000));
  CHECK_FALSE(parses({genome}, detail::max_size));
  CHECK_FALSE(parses({std::string(20'000, 'N')}, detail::max_size));
  CHECK_FALSE(parses(Strings(5'000, "AC"), detail::max_size));
}

TEST_CASE("adding and merging give the bytes of one build") {
  for_seeds(1, [](Random& random) {
    Strings strings;
    for (u64 kinds = between(random, 1, 3); kinds > 0; --kinds) {
      const Strings more = awkward_strings(random, between(random, 0, 1000));
      strings.insert(strings.end(), more.begin(), more.end());
    }
    const TemporaryFolder folder;
    const BuildOptions options = random_options(random);
    detail::Construction construction(options);
    std::span<const std::string> rest = strings;
    const u64 index_count = random() % 10 == 0 ? 40 : between(random, 1, 3);
    for (u64 i = 0; i < index_count; ++i) {
      const u64 taken = between(random, 0, index_count > 3 ? rest.size() / 10 : rest.size());
      const std::string image = image_of(shard_of(rest.first(taken), random_options(random), one_block()));
      construction.add_index(detail::Collection(folder.write(std::to_string(i), image)));
      rest = rest.subspan(taken);
    }
    add_strings(construction, rest);
    const auto plan = random() % 3 == 0 ? phrases_of(5) : any_blocks(random, between(random, 500, 3000));
    const ForcedUnpacking way(forced_unpackings[random() % forced_unpackings.size()]);
    RC_ASSERT(image_of(construction.finish(plan)) == image_of(shard_of(strings, options, one_block())));
  });
}

TEST_CASE("long repeats sort across blocks, windows and the encoder's chunks") {
  Random random(1);
  const std::string noise = random_bytes(random, 100'000, "ACGT");
  std::string mutated = noise;
  for (int i = 0; i < 5; ++i) mutated[random() % mutated.size()] = 'N';
  std::string fibonacci = "ab";
  for (u64 previous = 1; fibonacci.size() < 300'000;)
    fibonacci += fibonacci.substr(0, std::exchange(previous, fibonacci.size()));
  Strings tiny(100'000);
  for (std::string& string : tiny) string = random_bytes(random, random() % 4, "ab");

  const Strings strings =
      GENERATE_COPY(Strings{std::string(300'000, 'A') + "CGT"}, Strings{std::string(300'000, 'T') + "CGA"},
                    Strings{noise + std::string(150'000, 'N') + noise},
                    Strings{noise, mutated, noise, noise + mutated}, Strings{fibonacci}, tiny);
  const BuildOptions options{.sample = 16};
  const u64 capacity = strings.size() > 10 ? 400'000 : 70'001;
  const std::string expected = image_of(shard_of(strings, options, one_block()));
  for (const auto& plan :
       {compressed_blocks(capacity, 2), plain_blocks(capacity), phrases_of(96), pair_blocks(capacity)})
    CHECK((image_of(shard_of(strings, options, plan)) == expected));
}

}  // namespace psidx::test
