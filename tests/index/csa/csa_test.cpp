// The compressed suffix array against a plain one, made by comparing suffixes.

#include "index/csa/csa.hpp"

#include <numeric>
#include <random>

#include "index/csa/run_sampling.hpp"
#include "index/csa/unpacked_psi.hpp"
#include "psidx/error.hpp"
#include "store/file_writer.hpp"
#include "store/stored_file.hpp"
#include "support/catch.hpp"
#include "support/kernels.hpp"
#include "support/layouts.hpp"

using namespace psidx::detail;
using psidx::test::NamedLayout;

namespace {

class PlainSuffixArray {
 public:
  explicit PlainSuffixArray(std::vector<std::string> all_strings) : strings(std::move(all_strings)) {
    for (u64 index = 0; index < strings.size(); ++index) {
      for (u64 offset = 0; offset <= strings[index].size(); ++offset) {
        suffixes.emplace_back(std::string_view(strings[index]).substr(offset), index);
      }
      ends.push_back(suffixes.size() - 1);
    }
    positions.resize(suffixes.size());
    std::iota(positions.begin(), positions.end(), 0);
    std::ranges::sort(positions, {}, [&](u64 position) { return suffixes[position]; });
    rows.resize(size());
    for (Row row = 0; row < size(); ++row) rows[positions[row]] = row;
  }

  [[nodiscard]] u64 size() const { return suffixes.size(); }

  [[nodiscard]] RowRange find(std::string_view pattern) const {
    const auto found = std::ranges::equal_range(positions, pattern, {}, [&](u64 position) {
      return suffixes[position].first.substr(0, pattern.size());
    });
    return {static_cast<u64>(found.begin() - positions.begin()),
            static_cast<u64>(found.end() - positions.begin())};
  }

  /// Nothing, if the layout is not for such text.
  [[nodiscard]] std::optional<Csa> compress(const NamedLayout& layout, u64 spacing) const {
    std::bitset<256> bytes;
    for (const std::string& string : strings) {
      for (const char byte : string) bytes.set(static_cast<u8>(byte));
    }
    const Alphabet alphabet(bytes);
    std::vector<Label> labels;
    std::vector<u64> counts(alphabet.size());
    std::vector<u64> strings_by_start;
    Marks::Builder sampled_rows(size());
    std::vector<u64> numbers;
    for (Row row = 0; row < size(); ++row) {
      const std::string_view before = suffixes[(positions[row] + size() - 1) % size()].first;
      labels.push_back(static_cast<Label>(before.empty() ? terminator : alphabet.symbol(before[0])));
      ++counts[labels.back()];
      if (before.empty()) strings_by_start.push_back(suffixes[positions[row]].second);
      if (positions[row] % spacing != 0) continue;
      sampled_rows.push_back(row);
      numbers.push_back(positions[row] / spacing);
    }
    const auto read = [&](u64 first, std::span<Label> out) {
      std::copy_n(&labels[first], out.size(), out.begin());
    };
    if (!layout.suits(counts)) return std::nullopt;
    return Csa{alphabet,
               layout.encode({counts, read}),
               {spacing, std::move(sampled_rows).finish(), PackedInts(numbers)},
               ends,
               PackedInts(strings_by_start)};
  }

  std::vector<std::string> strings;
  std::vector<std::pair<std::string_view, u64>> suffixes;
  std::vector<u64> ends, positions, rows;
};

/// Strings that are random, or mutated copies of earlier ones.
std::vector<std::string> related_strings(std::mt19937_64& random, u64 longest) {
  const std::array<u64, 5> alphabet_sizes{1, 2, 4, 20, 256};
  const u64 alphabet_size = alphabet_sizes[random() % alphabet_sizes.size()];
  const auto letter = [&] {
    return static_cast<char>(random() % 300 == 0 ? random() : random() % alphabet_size);
  };
  std::vector<std::string> strings(1 + random() % 12);
  for (u64 i = 0; i < strings.size(); ++i) {
    if (i > 0 && random() % 3 != 0) {
      strings[i] = strings[random() % i];
      for (char& byte : strings[i]) byte = random() % 100 == 0 ? letter() : byte;
    } else {
      std::generate_n(std::back_inserter(strings[i]), random() % (longest + 1), letter);
    }
  }
  return strings;
}

Range random_stretch(const Csa& csa, std::mt19937_64& random) {
  const Range string = csa.string(random() % csa.string_count());
  const u64 begin = string.begin + random() % (string.size() + 1);
  return {begin, std::min(string.end, begin + random() % (u64{1} << random() % 10))};
}

void check_searches(const Csa& csa, const PlainSuffixArray& plain, std::mt19937_64& random) {
  std::vector<Range> stretches(std::min<u64>(plain.size(), 150));
  std::vector<std::string> patterns;
  std::string expected_text;
  for (Range& stretch : stretches) {
    stretch = random_stretch(csa, random);
    patterns.emplace_back(plain.suffixes[stretch.begin].first.substr(0, stretch.size()));
    expected_text += patterns.back();
    if (!stretch.empty() && random() % 3 == 0)
      patterns.back()[random() % stretch.size()] ^= static_cast<char>(random() % 8);
  }
  std::string text(expected_text.size(), '?');
  csa.extract(stretches, text);
  REQUIRE((text == expected_text));

  std::ranges::fill(text, '?');
  std::vector<Csa::Piece> pieces;
  pieces.reserve(stretches.size());
  for (char* out = text.data(); const Range stretch : stretches)
    pieces.push_back({stretch, std::exchange(out, out + stretch.size()), plain.rows[stretch.end]});
  csa.extract(pieces);
  REQUIRE((text == expected_text));

  std::vector<RowRange> found(patterns.size());
  csa.find(std::vector<std::string_view>(patterns.begin(), patterns.end()), found);
  std::vector<u64> expected_positions;
  for (u64 i = 0; i < patterns.size(); ++i) {
    const RowRange rows = plain.find(patterns[i]);
    if (rows.empty() ? !found[i].empty() : found[i] != rows)
      FAIL("pattern " << i << " of length " << patterns[i].size());
    found[i].end = std::min(found[i].end, found[i].begin + 40);
    for (Row row = found[i].begin; row < found[i].end; ++row)
      expected_positions.push_back(plain.positions[row]);
  }
  std::vector<u64> positions(expected_positions.size());
  csa.locate(found, positions);
  REQUIRE((positions == expected_positions));
}

void check_textbook_operations(const Csa& csa, const PlainSuffixArray& plain) {
  const u64 size = plain.size();
  std::vector<u64> positions(size);
  csa.locate(std::array{RowRange{0, size}}, positions);
  REQUIRE((positions == plain.positions));

  std::vector<u64> identity(size);
  std::iota(identity.begin(), identity.end(), 0);
  csa.rows_at(positions);
  REQUIRE((positions == identity));

  std::vector<Row> rows = identity;
  csa.successors(rows);
  for (Row row = 0; row < size; ++row) {
    if (rows[row] != plain.rows[(plain.positions[row] + 1) % size]) FAIL("Ψ at " << row);
  }
  csa.predecessors(rows);
  REQUIRE((rows == identity));
}

Csa reopened(const Array<std::byte>& image) { return StoredFile(image, "image").read<Csa>(FileKind::index); }

/// Asks a little of everything, and checks only that the answers are in range.
void probe_damaged(const Csa& csa, std::mt19937_64& random) {
  if (csa.size() == 0) return;
  const std::array<std::string_view, 3> patterns{"\1", "\1\2\3\1\1\1\2\1", "\3\2"};
  std::array<RowRange, 3> found;
  csa.find(patterns, found);
  for (RowRange& rows : found) {
    REQUIRE((rows.begin <= rows.end && rows.end <= csa.size()));
    rows.end = std::min(rows.end, rows.begin + 100);
  }
  std::vector<u64> values(found[0].size() + found[1].size() + found[2].size());
  csa.locate(found, values);
  values.push_back(random() % csa.size());
  csa.rows_at(values);
  csa.successors(values);
  csa.predecessors(values);
  REQUIRE(std::ranges::max(values) < csa.size());
  const Range stretch = random_stretch(csa, random);
  std::string text(stretch.size(), '?');
  csa.extract({&stretch, 1}, text);
}

Csa sampled_by_runs(Csa csa, u64 spacing, u64 shortest_run) {
  ThinnedHeads(csa.psi(), shortest_run).resample(csa, spacing, psidx::Profile::balanced, max_size);
  return csa;
}

/// φ is right wherever it is known, and it is known throughout each strict run that is long enough.
void check_phi(const Phi& phi, const PlainSuffixArray& plain, u64 shortest_run) {
  const auto label_at = [&](Row row) {
    const std::string_view before =
        plain.suffixes[(plain.positions[row] + plain.size() - 1) % plain.size()].first;
    return before.substr(0, 1);
  };
  const auto is_head = [&](Row row) {
    return row == 0 || label_at(row).empty() || label_at(row) != label_at(row - 1);
  };
  for (u64 begin = 0, end = 0; begin < plain.size(); begin = end) {
    for (end = begin + 1; end < plain.size() && !is_head(plain.rows[end]);) ++end;
    for (u64 position = begin; position < end; ++position) {
      const Row row = plain.rows[position];
      const u64 above = phi.above<Portable>(position);
      if (above == Phi::unknown ? row > 0 && end - begin >= shortest_run
                                : row == 0 || above != plain.positions[row - 1])
        FAIL("φ at " << position);
    }
  }
}

/// Many copies of one string, each with a change or two of its own beside those of an earlier one.
std::vector<std::string> near_copies(std::mt19937_64& random, u64 count, u64 length) {
  const auto letter = [&] { return static_cast<char>(random() % 4); };
  std::vector<std::string> strings(1);
  std::generate_n(std::back_inserter(strings[0]), length, letter);
  while (strings.size() < count) {
    std::string copy = strings[random() % strings.size()];
    for (u64 left = random() % 3; left > 0; --left) copy[random() % copy.size()] = letter();
    if (random() % 10 == 0) copy.insert(random() % copy.size(), random() % 20, letter());
    strings.push_back(std::move(copy));
  }
  return strings;
}

std::vector<NamedLayout> layouts_of_psi() {
  std::vector<NamedLayout> layouts = psidx::test::every_layout();
  std::erase_if(layouts, std::mem_fn(&NamedLayout::is_for_many_runs));
  return layouts;
}

}  // namespace

TEST_CASE("a compressed suffix array answers as a plain one") {
  std::set<std::string_view> tried;
  for (u64 seed = 0; seed < 60; ++seed) {
    std::mt19937_64 random(seed);
    const PlainSuffixArray plain(related_strings(random, seed < 42 ? seed : seed < 58 ? 600 : 6000));
    const u64 spacing = 1 + random() % (seed < 58 ? 40 : 8);
    for (const NamedLayout& layout : layouts_of_psi()) {
      const std::optional<Csa> built = plain.compress(layout, spacing);
      if (!built) continue;
      const Csa csa = reopened(file_image(FileKind::index, FieldList(*built)));
      CAPTURE(seed, spacing, layout.name);
      if (plain.size() > 2048) tried.insert(csa.psi().name());
      check_textbook_operations(csa, plain);
      psidx::test::for_each_kernel([&] { check_searches(csa, plain, random); });
    }
  }
  CHECK(tried.size() == layouts_of_psi().size());
}

TEST_CASE("samples by strict runs answer as a plain suffix array") {
  const std::vector<NamedLayout> layouts = layouts_of_psi();
  u64 with_extras = 0;
  for (u64 seed = 0; seed < 80; ++seed) {
    std::mt19937_64 random(seed);
    const PlainSuffixArray plain(seed < 60   ? related_strings(random, seed < 42 ? seed : 600)
                                 : seed < 79 ? near_copies(random, 2 + random() % 40, 1 + random() % 200)
                                             : near_copies(random, 100, 200));
    const std::optional<Csa> dense = plain.compress(layouts[seed % layouts.size()], 1 + random() % 40);
    if (!dense) continue;
    const u64 spacing = 1 + random() % (u64{1} << random() % 12);
    const u64 shortest_run = 1 + random() % 40;
    CAPTURE(seed, spacing, shortest_run);
    const Array<std::byte> image =
        file_image(FileKind::index, FieldList(sampled_by_runs(*dense, spacing, shortest_run)));
    const Csa csa = reopened(image);
    REQUIRE(csa.phi() != nullptr);
    with_extras += csa.samples().sparse()->extras.size() > 0 ? 1 : 0;
    check_phi(*csa.phi(), plain, shortest_run);
    check_textbook_operations(csa, plain);
    psidx::test::for_each_kernel([&] { check_searches(csa, plain, random); });

    // The bytes depend neither on the table that is walked, nor on the samples that they are derived from.
    for (const Unpacking way : {Unpacking::never, Unpacking::rank_table, Unpacking::move_table}) {
      use_unpacking(way);
      const Csa other = sampled_by_runs(*dense, spacing, shortest_run);
      use_unpacking(Unpacking::by_cost);
      REQUIRE(std::ranges::equal(image, file_image(FileKind::index, FieldList(other))));
    }
    const Array<std::byte> again =
        file_image(FileKind::index, FieldList(sampled_by_runs(csa, spacing, shortest_run)));
    REQUIRE(std::ranges::equal(image, again));
  }
  CHECK(with_extras > 20);
}

TEST_CASE("a damaged compressed suffix array answers in range") {
  const bool is_sampled_by_runs = GENERATE(false, true);
  for (u64 seed = 0; seed < 40; ++seed) {
    std::mt19937_64 random(seed);
    const PlainSuffixArray plain(related_strings(random, 700));
    const std::vector<NamedLayout> layouts = layouts_of_psi();
    const std::optional<Csa> built = plain.compress(layouts[seed % layouts.size()], 8);
    if (!built) continue;
    const Csa whole = is_sampled_by_runs ? sampled_by_runs(*built, 50, 2 + seed % 8) : *built;
    const Array<std::byte> image = file_image(FileKind::index, FieldList(whole));
    const u64 first = table_end(load<FileHeader>(image.data()));
    for (u64 trial = 0; trial < 60; ++trial) {
      Buffer<std::byte> damaged(image.span());
      for (u64 left = u64{1} << trial % 7; left > 0; --left) {
        damaged[first + random() % (image.size() - first)] = static_cast<std::byte>(random());
      }
      CAPTURE(is_sampled_by_runs, seed, trial);
      try {
        probe_damaged(reopened(Array<std::byte>(std::move(damaged))), random);
      } catch (const psidx::FormatError& error) {
        CHECK_THAT(error.what(), Contains("damaged"));
      }
    }
  }
}
