// Reading through the unpacked Ψ⁻¹, against the records themselves.

#include "index/shard/unpacker.hpp"

#include <numeric>

#include "api/handle.hpp"
#include "psidx/index/extractor.hpp"
#include "psidx/search/grep.hpp"
#include "support/catch.hpp"
#include "support/layouts.hpp"
#include "support/samples.hpp"
#include "support/unpacking.hpp"

namespace psidx::test {
namespace {

using detail::u64;

const detail::Csa& csa_of_shard(const Index& index, u64 member = 0) {
  return detail::Handle::collection(index).members()[member].shard.csa;
}

bool is_unpacked_now(const Index& index, u64 member = 0) {
  return csa_of_shard(index, member).unpacked().get() != nullptr;
}

/// In runs of up to `longest`.
std::vector<detail::Label> labels_in_runs(Dice& dice, u64 size, u64 label_count, u64 longest) {
  std::vector<detail::Label> labels;
  while (labels.size() < size)
    labels.insert(labels.end(), 1 + dice.below(dice.one_in(2) ? longest : 2),
                  static_cast<detail::Label>(dice.below(label_count)));
  labels.resize(size);
  return labels;
}

void check_table_of(const detail::StrictRuns& psi, std::span<const detail::Label> labels, u64 strict_runs) {
  std::vector<u64> next(psi.run_count());
  for (std::uint32_t label = 0; label < next.size(); ++label) next[label] = psi.run(label).begin;
  std::vector<u64> inverse;
  for (const detail::Label label : labels) inverse.push_back(next[label]++);
  detail::UnpackedPsi(psi, {.strict_runs = strict_runs}, 2).visit([&](const auto& table) {
    for (u64 row = 0; row < labels.size(); ++row) {
      // The second step starts from a cursor that a step has made.
      u64 cursor = table.cursor_of(row);
      if (table.step(cursor) != labels[row] || table.row_of(cursor) != inverse[row] ||
          table.step(cursor) != labels[inverse[row]] || table.row_of(cursor) != inverse[inverse[row]]) {
        FAIL("row " << row);
      }
    }
  });
}

TEST_CASE("both tables invert a permutation in any layout") {
  struct Case {
    u64 size, label_count, longest;
  };
  Dice dice(1);
  for (const auto& [size, label_count, longest] :
       {Case{1, 1, 1}, {700, 4, 3}, {65536, 1, 1}, {66000, 257, 40}, {135000, 4, 9000}, {3000, 256, 2}}) {
    const std::vector<detail::Label> labels = labels_in_runs(dice, size, label_count, longest);
    std::vector<u64> counts(label_count);
    u64 strict_runs = 0;
    for (u64 row = 0; row < size; ++row) {
      ++counts[labels[row]];
      strict_runs += row == 0 || labels[row] != labels[row - 1] ? 1 : 0;
    }
    const auto read = [&](u64 first, std::span<detail::Label> out) {
      std::copy_n(labels.data() + first, out.size(), out.begin());
    };
    for (const NamedLayout& layout : every_layout()) {
      if (!layout.suits(counts) || (layout.is_for_many_runs() && size > 5000)) continue;
      CAPTURE(size, layout.name);
      const detail::StrictRuns psi = layout.encode({counts, read});
      check_table_of(psi, labels, 0);
      check_table_of(psi, labels, strict_runs);
      if (strict_runs > 1000) CHECK_THROWS_AS(detail::MoveTable(psi, 10, 1), std::bad_alloc);
    }
  }
}

void check_walk_of_text(const detail::Csa& csa, Dice& dice) {
  const u64 first = dice.below(csa.size());
  std::vector<u64> expected(dice.below(csa.size() - first + 1));
  std::iota(expected.begin(), expected.end(), first);
  csa.rows_at(expected);
  std::vector<u64> rows(expected.size());
  std::string bytes(expected.size(), '?');
  const detail::UnpackedForPass unpacked(csa, UINT64_MAX, 1);
  csa.walk_text(first, bytes, rows);
  REQUIRE(rows == expected);
  std::vector<detail::Symbol> passed(rows.size());
  csa.step_right(rows, passed);
  for (u64 i = 0; i < bytes.size(); ++i) {
    if (bytes[i] != (passed[i] == detail::terminator ? 0 : csa.alphabet().byte(passed[i])))
      FAIL("position " << first + i);
  }
}

void check_extracts(const Index& index, const std::vector<std::string>& records, Dice& dice,
                    bool is_forced_on) {
  std::vector<Region> regions;
  std::string expected;
  const bool is_in_order = dice.one_in(2);
  for (u64 i = 0; i < 2 * records.size(); ++i) {
    const u64 record = is_in_order ? i / 2 : dice.below(records.size());
    const u64 start = dice.one_in(2) ? 0 : dice.below(records[record].size() + 1);
    const std::string wanted =
        records[record].substr(start, dice.one_in(2) ? std::string::npos : dice.below(90));
    regions.push_back({record, start, start + wanted.size()});
    expected += wanted;
  }
  std::string text;
  index.extract_many(regions, [&](std::size_t region, std::string_view piece, bool /*is_last*/) {
    text += piece;
    const u64 member = detail::Handle::collection(index).place_of(regions[region].record).member;
    if (piece.size() > 1) REQUIRE(is_unpacked_now(index, member) == is_forced_on);
  });
  REQUIRE(text == expected);
}

void check_contexts_and_lines(const Index& index, const std::vector<std::string>& records, Dice& dice) {
  const std::string_view pattern = "ab";
  const Flanks flanks{dice.below(30), dice.below(200)};
  std::vector<std::string> expected_contexts;
  std::vector<std::string> expected_lines;
  for (const std::string& record : records) {
    u64 last_line = std::string::npos;
    for (u64 at = record.find(pattern); at != std::string::npos; at = record.find(pattern, at + 1)) {
      const u64 before = std::min(at, flanks.before);
      expected_contexts.push_back(record.substr(at - before, before + pattern.size() + flanks.after));
      const u64 line = record.rfind('\n', at) + 1;
      if (std::exchange(last_line, line) != line)
        expected_lines.push_back(record.substr(line, record.find('\n', at) - line));
    }
  }
  std::vector<std::string> contexts;
  index.locate_many({&pattern, 1}, {.context = flanks}, [&](const HitBatch& batch) {
    for (const auto& [left, match, right] : batch.contexts)
      contexts.push_back(std::string(left).append(match).append(right));
  });
  REQUIRE(contexts == expected_contexts);
  std::vector<std::string> lines;
  grep(index, {&pattern, 1}, {}, [&](const GrepLine& line) { lines.emplace_back(line.text); });
  REQUIRE(lines == expected_lines);
}

TEST_CASE("every query that reads text reads the same with a table and without") {
  for (u64 seed = 0; seed < 24; ++seed) {
    Dice dice(seed);
    const auto records = dice.records(1 + dice.below(12), seed < 8 ? seed * 3 : 2500,
                                      seed % 2 == 0 ? "aabbcd\n" : "abcdefghijklmnopqrstuvwxyz \n");
    const TemporaryFolder folder;
    const Index index = index_of(records, Content::text, dice, folder);
    for (const detail::Unpacking unpacking : forced_unpackings) {
      CAPTURE(seed, unpacking);
      const ForcedUnpacking forced(unpacking);
      check_walk_of_text(csa_of_shard(index), dice);
      check_extracts(index, records, dice, unpacking != detail::Unpacking::never);
      check_contexts_and_lines(index, records, dice);
      REQUIRE_FALSE(is_unpacked_now(index));
    }
  }
}

TEST_CASE("only heavy work on text unpacks it, and only while it lasts") {
  Dice dice(2);
  std::string text;
  while (text.size() < 800'000) text += dice.pick("abcdefghijklmnopqrstuvwxyz    \n");
  const Index index = IndexBuilder().add_text("t", text).finish();
  bool was_unpacked = false;
  const auto look = [&](const auto&... /*results*/) {
    was_unpacked = was_unpacked || is_unpacked_now(index);
  };
  const std::array few{Region{0, 10, 5000}};
  const std::array all{Region{0, 0, text.size()}};
  const std::array<std::string_view, 1> rare{"abc"};
  const std::array<std::string_view, 1> common{"a"};

  SECTION("light work") {
    index.extract_many(few, look);
    index.locate_many(rare, {.context = Flanks{50, 50}}, look);
    grep(index, rare, {}, look);
    CHECK_FALSE(was_unpacked);
  }
  SECTION("heavy work") {
    index.extract_many(all, look);
    CHECK(std::exchange(was_unpacked, false));
    index.locate_many(common, {.context = Flanks{5, 5}}, look);
    CHECK(std::exchange(was_unpacked, false));
    grep(index, common, {.threads = 1}, look);
    CHECK(std::exchange(was_unpacked, false));

    Extractor extractor(index);
    extractor.expect_all();
    extractor.extract_many(few, look);
    CHECK(was_unpacked);
    CHECK(is_unpacked_now(index));
    CHECK(detail::UnpackedForPass(csa_of_shard(index), text.size(), 1).table == nullptr);
  }
  CHECK_FALSE(is_unpacked_now(index));
}

TEST_CASE("near copies take the move table, and plain DNA none") {
  Dice dice(3);
  std::string genome;
  while (genome.size() < 40'000) genome += dice.pick("ACGT");
  CHECK_FALSE(detail::plan_unpacking(csa_of_shard(IndexBuilder().add_sequence("g", genome).finish()).psi(),
                                     detail::max_size));
  IndexBuilder copies;
  for (int copy = 0; copy < 100; ++copy) {
    genome[dice.below(1000)] = dice.pick("ACGT");
    copies.add_sequence("c" + std::to_string(copy), genome.substr(0, 1000));
  }
  CHECK(detail::plan_unpacking(csa_of_shard(copies.finish()).psi(), detail::max_size)
            .value_or(detail::UnpackingPlan{})
            .strict_runs > 0);
}

}  // namespace
}  // namespace psidx::test
