// The promises of `Layout`, for every layout that an encoder lists and every kernel, against plain arrays.

#include <numeric>
#include <random>

#include "psidx/error.hpp"
#include "store/file_writer.hpp"
#include "store/stored_file.hpp"
#include "support/catch.hpp"
#include "support/kernels.hpp"
#include "support/layouts.hpp"

using namespace psidx::detail;
using psidx::test::every_layout;
using psidx::test::NamedLayout;

namespace {

struct LabelMix {
  const char* name;
  u32 common;               ///< Labels drawn evenly.
  u32 rare;                 ///< Labels drawn seldom.
  double rarity;            ///< How seldom.
  u32 mean_length;          ///< Of a stretch of one label.
  u32 longest_gap = 40000;  ///< One stretch in 20,000 may be so long, as gaps in a genome are.
};

constexpr std::array label_mixes{
    LabelMix{"one label", 1, 0, 0, 1},
    LabelMix{"two labels", 2, 0, 0, 3},
    LabelMix{"bases", 4, 1, 0, 1},
    LabelMix{"bases with escapes", 4, 9, 0.002, 1},
    LabelMix{"long stretches of bases", 4, 2, 0.01, 400},
    LabelMix{"amino acids", 20, 5, 0.001, 1},
    LabelMix{"prose", 30, 120, 0.02, 3},
    LabelMix{"versions", 60, 100, 0.01, 40},
    LabelMix{"every byte and more", 300, 20, 0.001, 1},
    LabelMix{"short reads", 4, 1, 0.01, 1},
    LabelMix{"random bytes", 256, 0, 0, 1},
    LabelMix{"eight labels, or nine", 8, 1, 0.001, 2},
    LabelMix{"thirty-two labels, or a few more", 30, 40, 0.03, 2},
    LabelMix{"halves of one label, and of many", 200, 0, 0, 150},
};

std::vector<Label> mixed_labels(const LabelMix& mix, u64 size, std::mt19937_64& random) {
  std::vector<Label> names(mix.common + mix.rare);
  std::iota(names.begin(), names.end(), 0);
  std::ranges::shuffle(names, random);
  std::vector<Label> labels;
  while (labels.size() < size) {
    const bool is_rare = std::bernoulli_distribution(mix.rarity)(random);
    const Label label = names[is_rare ? mix.common + random() % mix.rare : random() % mix.common];
    const u64 length = random() % 20000 == 0 && mix.longest_gap > 0
                           ? random() % mix.longest_gap
                           : 1 + random() % (2 * mix.mean_length - 1);
    labels.insert(labels.end(), std::min(length, size - labels.size()), label);
  }
  return labels;
}

/// The permutation as arrays.
struct PlainRuns {
  PlainRuns(std::vector<Label> value_labels, u32 run_count)
      : labels(std::move(value_labels)),
        counts(run_count),
        starts(run_count + 1),
        inverse(labels.size()),
        values(labels.size()) {
    for (const Label label : labels) ++counts[label];
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
    std::vector<u64> next = starts;
    for (u64 value = 0; value < labels.size(); ++value)
      values[inverse[value] = next[labels[value]]++] = value;
  }

  [[nodiscard]] Range narrow(Range range, u32 run) const {
    const auto place = [&](u64 value) {
      return static_cast<u64>(
          std::lower_bound(values.data() + starts[run], values.data() + starts[run + 1], value) -
          values.data());
    };
    return {place(range.begin), place(range.end)};
  }

  [[nodiscard]] LabelSource source() const {
    return {counts, [this](u64 first, std::span<Label> out) {
              std::copy_n(labels.data() + first, out.size(), out.begin());
            }};
  }

  std::vector<Label> labels;
  std::vector<u64> counts, starts, inverse, values;
};

void check_points(const StrictRuns& encoded, const PlainRuns& plain, std::mt19937_64& random) {
  const u64 size = plain.labels.size();
  std::vector<u64> points(std::min<u64>(size, 4000));
  std::iota(points.begin(), points.end(), size - points.size());
  if (size > points.size()) std::generate_n(points.begin(), 3500, [&] { return random() % size; });

  std::vector<u64> images = points;
  std::vector<u64> preimages = points;
  std::vector<u32> image_runs(points.size());
  std::vector<u32> preimage_runs(points.size());
  encoded.apply(images, image_runs);
  encoded.invert(preimages, preimage_runs);
  for (u64 i = 0; i < points.size(); ++i) {
    const u64 image = plain.values[points[i]];
    if (images[i] != image || image_runs[i] != plain.labels[image]) FAIL("apply at " << points[i]);
    if (preimages[i] != plain.inverse[points[i]] || preimage_runs[i] != plain.labels[points[i]])
      FAIL("invert at " << points[i]);
  }
}

void check_ranges(const StrictRuns& encoded, const PlainRuns& plain, std::mt19937_64& random) {
  const u64 size = plain.labels.size();
  std::vector<Range> ranges{{0, size}, {size, size}, {0, 0}};
  while (ranges.size() < std::min<u64>(size / 16 + 5, 300)) {
    const u64 begin = random() % (size + 1);
    ranges.push_back({begin, std::min(size, begin + random() % (u64{1} << random() % 18))});
  }
  std::vector<u32> runs;
  runs.reserve(ranges.size());
  for (const Range range : ranges) {
    runs.push_back(range.empty() || random() % 2 == 0 ? random() % plain.counts.size()
                                                      : plain.labels[range.begin]);
  }
  std::vector<Range> narrowed = ranges;
  encoded.narrow(narrowed, runs);
  std::vector<Branch> branches;
  encoded.branch(ranges, branches);

  auto branch = branches.begin();
  for (u64 i = 0; i < ranges.size(); ++i) {
    const auto [begin, end] = ranges[i];
    if (narrowed[i] != plain.narrow(ranges[i], runs[i]))
      FAIL("narrow " << begin << ".." << end << " to " << runs[i]);
    u64 covered = 0;
    for (; branch != branches.end() && branch->source == i; ++branch) {
      if (branch->range.empty() || branch->range != plain.narrow(ranges[i], branch->label))
        FAIL("branch " << begin << ".." << end);
      covered += branch->range.size();
    }
    if (covered != end - begin) FAIL("branches of " << begin << ".." << end << " cover " << covered);
    std::vector<Label> labels(i == 0 ? size : std::min<u64>(end - begin, i % 16 == 0 ? 5000 : 300));
    encoded.read_labels(begin, labels);
    if (!std::equal(labels.begin(), labels.end(), plain.labels.data() + begin)) FAIL("labels from " << begin);
  }
  REQUIRE(branch == branches.end());
}

/// Strings that can be followed to their start, as patterns that occur can; every third then has a byte
/// changed.
void check_searches(const StrictRuns& encoded, const PlainRuns& plain, std::mt19937_64& random) {
  const u64 size = plain.labels.size();
  const u64 run_count = plain.counts.size();
  if (size == 0 || run_count > 256) return;
  LabelsOfBytes runs;
  runs.fill(no_label);
  std::iota(runs.begin(), runs.begin() + static_cast<std::ptrdiff_t>(run_count), 0);

  std::vector<std::string> strings(std::min<u64>(size / 32 + 1, 300));
  for (std::string& string : strings) {
    string.resize(1 + random() % 40);
    u64 value = random() % size;
    for (u64 i = string.size(); i-- > 0; value = plain.inverse[value])
      string[i] = static_cast<char>(plain.labels[value]);
    if (random() % 3 == 0) string[random() % string.size()] = static_cast<char>(random() % run_count);
  }
  std::vector<Range> found(strings.size(), {0, size});
  encoded.backward_search(found, std::vector<std::string_view>(strings.begin(), strings.end()), runs);
  for (u64 i = 0; i < strings.size(); ++i) {
    Range range{0, size};
    for (u64 j = strings[i].size(); j-- > 0;) range = plain.narrow(range, static_cast<u8>(strings[i][j]));
    if (range.empty() ? !found[i].empty() : found[i] != range) FAIL("search " << i);
  }
}

/// Returns whether the layout is for such labels.
bool check_layout(const NamedLayout& layout, const LabelMix& mix, u64 size) {
  CAPTURE(layout.name, mix.name, size);
  std::mt19937_64 random(size);
  const PlainRuns plain(mixed_labels(mix, size, random), mix.common + mix.rare);
  if (!layout.suits(plain.counts)) return false;
  const StoredFile file(file_image(FileKind::permutation, FieldList(layout.encode(plain.source()))), "image");
  const auto encoded = file.read<StrictRuns>(FileKind::permutation);
  REQUIRE(encoded.name() == layout.name);
  REQUIRE(encoded.size() == size);
  psidx::test::for_each_kernel([&] {
    check_points(encoded, plain, random);
    check_ranges(encoded, plain, random);
    check_searches(encoded, plain, random);
  });
  return true;
}

/// Asks for everything, with arguments in and out of range, and checks only that the answers are in range.
void probe_damaged_layout(const StrictRuns& encoded, std::mt19937_64& random) {
  const u64 size = encoded.size();
  std::vector<u64> points(40);
  std::vector<Range> ranges(points.size());
  std::vector<u32> runs(points.size());
  for (u64 i = 0; i < points.size(); ++i) {
    points[i] = random() % (size + size / 8 + 1);
    ranges[i] = {points[i], points[i] + random() % (u64{1} << random() % 12)};
    runs[i] = static_cast<u32>(random() % encoded.run_count());
  }
  std::vector<Branch> branches;
  encoded.branch(std::span(ranges).first(8), branches);
  encoded.narrow(ranges, runs);
  for (const Branch& branch : branches) {
    ranges.push_back(branch.range);
    runs.push_back(branch.label);
  }
  encoded.invert(points, std::span(runs).first(points.size()));
  encoded.apply(std::span(points).first(20), std::span(runs).first(20));
  std::vector<Label> labels(std::min<u64>(size, 1100));
  encoded.read_labels(random() % (size - labels.size() + 1), labels);
  runs.insert(runs.end(), labels.begin(), labels.end());
  REQUIRE(std::ranges::max(points) < size);
  REQUIRE(std::ranges::max(runs) < encoded.run_count());
  REQUIRE(std::ranges::all_of(ranges,
                              [&](Range range) { return range.begin <= range.end && range.end <= size; }));
}

}  // namespace

TEST_CASE("layouts: every size up to two lines", "[layouts]") {
  const NamedLayout layout = GENERATE(from_range(every_layout()));
  for (u64 size = 0; size <= 450; size += layout.is_for_many_runs() && size > 20 ? 43 : 1)
    check_layout(layout, label_mixes[size % 2 == 0 ? 3 : size / 2 % label_mixes.size()], size);
}

TEST_CASE("layouts: sizes that cross blocks, groups and chunks", "[layouts]") {
  const NamedLayout layout = GENERATE(from_range(every_layout()));
  for (const LabelMix& mix : label_mixes) check_layout(layout, mix, 4096);
  if (layout.is_for_many_runs()) return;
  for (const LabelMix& mix : label_mixes) check_layout(layout, mix, 65536);
  for (const u64 mix : {3, 6, 9}) check_layout(layout, label_mixes[mix], 262144);
  REQUIRE(check_layout(layout, label_mixes[4], 2'200'001));
}

TEST_CASE("layouts: strict runs are stored only where they are long", "[layouts]") {
  using Encoder = StrictRuns::Encoder;
  std::mt19937_64 random(1);
  for (const LabelMix& mix : label_mixes) {
    if (mix.common < 4 || mix.mean_length == 2 || mix.mean_length == 3) continue;
    CAPTURE(mix.name);
    const PlainRuns plain(mixed_labels(mix, 15000, random), mix.common + mix.rare);
    const StrictRuns strict(plain.source(), Encoder::strict);
    const StrictRuns runs(plain.source(), Encoder::runs);
    std::vector<Label> heads = plain.labels;
    heads.erase(std::unique(heads.begin(), heads.end()), heads.end());
    CHECK((strict.encoder() == Encoder::strict && strict.strict_run_count() == heads.size()));
    CHECK((runs.encoder() == Encoder::runs && runs.strict_run_count() == heads.size()));
    const Encoder taken = StrictRuns(plain.source(), Encoder::smallest).encoder();
    CHECK((taken == Encoder::runs) == (mix.mean_length == 1));
    CHECK((stored_bytes(runs) < stored_bytes(strict) || mix.mean_length > 1));
  }
}

TEST_CASE("layouts: a profile takes the layout that is made for it", "[layouts]") {
  using psidx::Profile;
  const auto layout_for = [](const LabelMix& mix, Profile profile) {
    std::mt19937_64 random(1);
    const PlainRuns plain(mixed_labels(mix, 200'000, random), mix.common + mix.rare);
    return std::string(StrictRuns(plain.source(), StrictRuns::Encoder::smallest, profile).name());
  };
  const LabelMix bases{"bases", 4, 1, 0.0001, 1, 0};
  // A stretch of the transform of prose has about a dozen labels. With many more, short blocks do not pay.
  const LabelMix prose{"prose", 6, 7, 0.1, 2, 0};
  const LabelMix scattered{"scattered", 6, 30, 0.1, 2, 0};
  const LabelMix copies{"copies", 4, 1, 0.01, 200, 0};
  CHECK(layout_for(bases, Profile::balanced) == "four runs");
  CHECK(layout_for(bases, Profile::small) == "dense four runs");
  CHECK(layout_for(prose, Profile::balanced) == "run bitmaps");
  CHECK(layout_for(prose, Profile::small) == "dense run bitmaps");
  CHECK(layout_for(prose, Profile::fast) == "run bitmaps");
  CHECK(layout_for(scattered, Profile::balanced) == "wide tree");
  CHECK(layout_for(scattered, Profile::small) == "dense run bitmaps");
  CHECK(layout_for(copies, Profile::balanced) == "run blocks");
  CHECK(layout_for(copies, Profile::small) == "run blocks");
}

TEST_CASE("layouts: damaged bytes give answers in range", "[layouts]") {
  const NamedLayout layout = GENERATE(from_range(every_layout()));
  u64 opened = 0;
  for (const u64 mix : {3, 4, 6, 10}) {
    std::mt19937_64 random(mix);
    const PlainRuns plain(mixed_labels(label_mixes[mix], 9000, random),
                          label_mixes[mix].common + label_mixes[mix].rare);
    if (!layout.suits(plain.counts)) continue;
    const Array<std::byte> image =
        file_image(FileKind::permutation, FieldList(layout.encode(plain.source())));
    const u64 first = table_end(load<FileHeader>(image.data()));
    for (u64 trial = 0; trial < (layout.is_for_many_runs() ? 4 : 40); ++trial) {
      // Stretches of noise, since scattered bytes would nearly always hit something that opening checks.
      Buffer<std::byte> damaged(image.span());
      const u64 begin = first + random() % (image.size() - first);
      for (u64 i = begin; i < std::min(image.size(), begin + (u64{4} << trial % 11)); ++i)
        damaged[i] = static_cast<std::byte>(random());
      CAPTURE(layout.name, mix, trial);
      try {
        const StoredFile file(Array<std::byte>(std::move(damaged)), "image");
        probe_damaged_layout(file.read<StrictRuns>(FileKind::permutation), random);
        ++opened;
      } catch (const psidx::FormatError& error) {
        CHECK_THAT(error.what(), Contains("damaged"));
      }
    }
  }
  CHECK(opened > 0);
}
