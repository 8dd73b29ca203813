// The promises of `Layout`, for every layout that an encoder lists and every kernel, against plain arrays.

#include <catch2/catch.hpp>
#include <numeric>
#include <random>

#include "runs/runs_builder.hpp"
#include "runs/strict_runs.hpp"
#include "store/file_writer.hpp"
#include "store/stored_file.hpp"
#include "support/kernels.hpp"

using namespace psidx::detail;

namespace {

struct LabelMix {
  const char* name;
  u32 common;       ///< Labels drawn evenly.
  u32 rare;         ///< Labels drawn seldom.
  double rarity;    ///< How seldom.
  u32 mean_length;  ///< Of a stretch of one label.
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
};

std::vector<Label> mixed_labels(const LabelMix& mix, u64 size, std::mt19937_64& random) {
  std::vector<Label> names(mix.common + mix.rare);
  std::iota(names.begin(), names.end(), 0);
  std::ranges::shuffle(names, random);
  std::vector<Label> labels;
  while (labels.size() < size) {
    const bool is_rare = std::bernoulli_distribution(mix.rarity)(random);
    const Label label = names[is_rare ? mix.common + random() % mix.rare : random() % mix.common];
    const u64 length = random() % 20000 == 0 ? random() % 40000 : 1 + random() % (2 * mix.mean_length - 1);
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

  template <class L>
  [[nodiscard]] L encode() const {
    if constexpr (std::same_as<L, MergeTree>) {
      return {std::vector<u32>(labels.begin(), labels.end()), counts.size()};
    } else if constexpr (std::same_as<L, HeadSets>) {
      return {values, counts, psidx::TreeShape::hu_tucker};
    } else {
      typename L::Builder builder(counts, LabelSample(source()));
      encode_chunks(source(),
                    [&](u64 first, std::span<Label> chunk) { return builder.encode(first, chunk); });
      return std::move(builder).finish();
    }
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
  encoded.narrow_along(found, std::vector<std::string_view>(strings.begin(), strings.end()), runs);
  for (u64 i = 0; i < strings.size(); ++i) {
    Range range{0, size};
    for (u64 j = strings[i].size(); j-- > 0;) range = plain.narrow(range, static_cast<u8>(strings[i][j]));
    if (range.empty() ? !found[i].empty() : found[i] != range) FAIL("search " << i);
  }
}

/// A layout, and how to have the strict-run encoder take it.
struct NamedLayout {
  std::string_view name;
  std::function<StrictRuns(const PlainRuns&)> encode;
};

template <class... Layouts, class Wrap>
void list_layouts(const OneOf<Layouts...>& /*encoder*/, Wrap wrap, std::vector<NamedLayout>& out) {
  const auto add = [&]<class L>(const L& layout) {
    if constexpr (std::same_as<L, Runs>) {
      list_layouts(layout, [](auto inner) { return StrictRuns(Runs(std::move(inner))); }, out);
    } else {
      out.push_back({L::name(), [wrap](const PlainRuns& plain) { return wrap(plain.encode<L>()); }});
    }
  };
  (add(Layouts()), ...);
}

std::vector<NamedLayout> every_layout() {
  std::vector<NamedLayout> layouts;
  list_layouts(StrictRuns(), [](auto layout) { return StrictRuns(std::move(layout)); }, layouts);
  return layouts;
}

void check_layout(const NamedLayout& layout, const LabelMix& mix, u64 size) {
  if (layout.name == FourRuns::name() && mix.common != 4) return;  // It is for four common labels only.
  CAPTURE(layout.name, mix.name, size);
  std::mt19937_64 random(size);
  const PlainRuns plain(mixed_labels(mix, size, random), mix.common + mix.rare);
  const StoredFile file(file_image(FileKind::permutation, FieldList(layout.encode(plain))), "image");
  const auto encoded = file.read<StrictRuns>(FileKind::permutation);
  REQUIRE(encoded.name() == layout.name);
  REQUIRE(encoded.size() == size);
  psidx::test::for_each_kernel([&] {
    check_points(encoded, plain, random);
    check_ranges(encoded, plain, random);
    check_searches(encoded, plain, random);
  });
}

/// These two have no lines, blocks or chunks of their own, and are slow with few runs.
bool is_for_many_runs(const NamedLayout& layout) {
  return layout.name == MergeTree::name() || layout.name == HeadSets::name();
}

}  // namespace

TEST_CASE("layouts: every size up to two lines", "[layouts]") {
  const NamedLayout layout = GENERATE(from_range(every_layout()));
  for (u64 size = 0; size <= 450; size += is_for_many_runs(layout) && size > 20 ? 43 : 1)
    check_layout(layout, label_mixes[size % 2 == 0 ? 3 : size / 2 % label_mixes.size()], size);
}

TEST_CASE("layouts: sizes that cross blocks, groups and chunks", "[layouts]") {
  const NamedLayout layout = GENERATE(from_range(every_layout()));
  for (const LabelMix& mix : label_mixes) check_layout(layout, mix, 4096);
  if (is_for_many_runs(layout)) return;
  for (const LabelMix& mix : label_mixes) check_layout(layout, mix, 65536);
  for (const u64 mix : {3, 6, 9}) check_layout(layout, label_mixes[mix], 262144);
  check_layout(layout, label_mixes[4], 2'200'001);
}

TEST_CASE("layouts: strict runs are stored only where they are long", "[layouts]") {
  using Encoder = StrictRuns::Encoder;
  std::mt19937_64 random(1);
  for (const LabelMix& mix : label_mixes) {
    if (mix.common < 4 || mix.mean_length == 3) continue;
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
