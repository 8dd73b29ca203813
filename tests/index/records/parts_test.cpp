// What an index stores beside its suffix array, each against a plain container.

#include <numeric>
#include <random>
#include <set>

#include "base/parallel.hpp"
#include "psidx/error.hpp"
#include "search/hits/hit_key.hpp"
#include "store/file_writer.hpp"
#include "store/stored_file.hpp"
#include "support/catch.hpp"

using namespace psidx::detail;

namespace {

template <class T>
T saved_and_mapped(const T& structure) {
  return StoredFile(file_image(FileKind::index, FieldList(structure)), "test").read<T>(FileKind::index);
}

std::string random_name(std::mt19937_64& random) {
  switch (random() % 4) {
    case 0: return {static_cast<char>('x' + random() % 2)};
    case 1: return "x~" + std::to_string(random() % 30);
    case 2: return "read:" + std::to_string(random() % 50) + ":lane:" + std::to_string(random() % 50) + "/1";
    default: return std::string(1 + random() % 300, 'n') + static_cast<char>(random());
  }
}

}  // namespace

TEST_CASE("names are made distinct, and found by number and by name") {
  std::mt19937_64 random(1);
  for (const u64 count : {0, 1, 15, 16, 17, 64, 65, 1500}) {
    Names::Builder builder;
    std::vector<std::string> given;
    std::vector<std::string> settled;
    std::set<std::string> taken;
    for (u64 i = 0; i < count; ++i) {
      std::string name = given.emplace_back(random_name(random));
      for (u64 suffix = 2; !taken.insert(name).second; ++suffix)
        name = given[i] + '~' + std::to_string(suffix);
      REQUIRE(builder.add(given[i]) == settled.emplace_back(name));
    }
    const Names names = saved_and_mapped(std::move(builder).finish());
    REQUIRE(names.size() == count);
    Names::Reader reader(names);
    for (u64 i = 0; i < 2 * count; ++i) {
      const u64 number = i < count ? i : random() % count;
      REQUIRE(reader.name(number) == settled[number]);
      REQUIRE(reader.given_name(number) == given[number]);
      REQUIRE(names.find(settled[number]) == number);
      REQUIRE(!names.find(settled[number] + "absent"));
    }
    REQUIRE(!names.find(""));
  }
}

TEST_CASE("one name many times over gets each suffix in turn, and one warning") {
  Names::Builder builder;
  for (u64 i = 1; i < 50'000; ++i) builder.add("x");
  REQUIRE(builder.add("x") == "x~50000");
  std::vector<std::string> warnings;
  builder.warn_of_renaming(
      [&](psidx::Severity, std::string_view message) { warnings.emplace_back(message); });
  REQUIRE(warnings.size() == 1);
  REQUIRE_THAT(warnings[0], Contains("49999 records") && Contains("'x~2'"));
}

TEST_CASE("headers come back whole, in any order, across frames") {
  std::mt19937_64 random(2);
  std::vector<std::string> all{"", "  name indented", "name", "name " + std::string(100'000, 'd')};
  while (all.size() < 4000) all.push_back("name\tspecies " + std::to_string(random()));
  Headers::Builder builder;
  for (const std::string& header : all) builder.add("name", header);
  const Headers headers = saved_and_mapped(std::move(builder).finish());
  Headers::Reader reader(headers);
  for (u64 i = 0; i < all.size() + 200; ++i) {
    const u64 record = i < all.size() ? i : random() % all.size();
    REQUIRE(reader.header(record, "name") == all[record]);
  }
  REQUIRE_THROWS_AS(reader.header(all.size(), "name"), psidx::FormatError);
}

TEST_CASE("a mask holds its intervals, and two join as one") {
  std::mt19937_64 random(3);
  for (u64 size = 0; size < 120; ++size) {
    const u64 cut = random() % (size + 1);
    std::vector<bool> plain(size);
    IntervalMask::Builder front;
    IntervalMask::Builder back;
    for (u64 i = 0; i < size; ++i) {
      plain[i] = i > 0 && random() % 4 > 0 ? plain[i - 1] : random() % 2 == 0;
      (i < cut ? front : back).set(i < cut ? i : i - cut, plain[i]);
    }
    front.append(back.finish(), {0, size - cut}, cut);
    const IntervalMask mask = saved_and_mapped(front.finish());
    for (u64 begin = 0; begin < size; ++begin) {
      REQUIRE(mask.contains(begin) == plain[begin]);
      const u64 end = begin + random() % (size - begin + 1);
      std::vector<bool> seen(size);
      mask.for_each({begin, end},
                    [&](Range part) { std::fill_n(seen.begin() + part.begin, part.size(), true); });
      std::vector<bool> expected(size);
      std::copy(plain.begin() + begin, plain.begin() + end, expected.begin() + begin);
      REQUIRE((seen == expected));
    }
  }
}

TEST_CASE("line counts are those of each record's own bytes, wherever it is moved") {
  constexpr u64 spacing = LineCounts::spacing;
  constexpr u64 shift = 777;
  std::mt19937_64 random(4);
  std::vector<std::string> texts;
  std::vector<Range> records;
  LineCounts::Builder builder;
  for (u64 start = 0; texts.size() < 60; start = records.back().end + 1) {
    std::string& text = texts.emplace_back(random() % 3 == 0 ? random() % 3 * spacing : random() % 5000, 'a');
    const u64 line_length = 1 + random() % 3 * random() % 3000;
    for (char& byte : text) byte = random() % line_length == 0 ? '\n' : byte;
    records.push_back({start, start + text.size()});
    for (u64 offset = 0; offset < text.size(); offset += 700)
      builder.add(start, offset, text.substr(offset, 700));
  }
  const LineCounts counts = saved_and_mapped(builder.finish());
  LineCounts::Builder copier;
  for (const Range record : records) copier.copy(counts, record, record.begin + shift);
  const LineCounts moved = copier.finish();
  for (u64 i = 0; i < texts.size(); ++i) {
    for (u64 k = 0; k <= texts[i].size() / spacing; ++k) {
      const auto expected = static_cast<u64>(std::ranges::count(texts[i].substr(0, k * spacing), '\n'));
      REQUIRE(counts.newlines_before(records[i], k) == expected);
      REQUIRE(moved.newlines_before({records[i].begin + shift, records[i].end + shift}, k) == expected);
    }
  }
}

TEST_CASE("keys are sorted, be they spread, clustered or equal") {
  std::mt19937_64 random(5);
  KeySorter sorter;
  for (u64 size = 0; size < 400; ++size) {
    std::vector<u64> keys(size);
    for (u64& key : keys) key = size % 3 == 0 ? random() : random() >> (size % 3 == 1 ? random() % 64 : 62);
    std::vector<u64> expected = keys;
    std::ranges::sort(expected);
    sorter.sort(keys);
    REQUIRE((keys == expected));
  }
}

TEST_CASE("jobs are delivered in order, and an error ends them") {
  for (const unsigned threads : {0U, 1U, 2U, 1000U}) {
    for (const u64 count : {0, 1, 2, 3, 500}) {
      u64 next = 0;
      std::vector<u64> delivered;
      run_in_order<u64>(
          threads, [&](u64& job) { return (job = next++) < count; }, [](u64& job) { job += 10; },
          [&](u64 job) { delivered.push_back(job); });
      std::vector<u64> expected(count);
      std::iota(expected.begin(), expected.end(), 10);
      REQUIRE((delivered == expected));
    }
    const auto endless = [](u64& /*job*/) { return true; };
    const auto refuse = [](u64 /*job*/) { throw psidx::IoError("full"); };
    REQUIRE_THROWS_AS(run_in_order<u64>(threads, endless, endless, refuse), psidx::IoError);
  }
}
