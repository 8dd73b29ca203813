/// The ways to make an index, and below them the steps that they share; `add` and `update` have files of
/// their own. Each lists its inputs, opens its output, reads into a `Construction`, and saves that. They
/// differ only in what they read.
#include "psidx/build/build.hpp"

#include <algorithm>
#include <iterator>
#include <ranges>
#include <utility>

#include "api/handle.hpp"
#include "base/format_message.hpp"
#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "build/merge/resample.hpp"
#include "build/sort/pairs/pair_sort.hpp"
#include "build/steps/build_files.hpp"
#include "build/steps/construction.hpp"
#include "build/steps/kept_records.hpp"
#include "index/csa/run_sampling.hpp"
#include "index/shard/text_copy_builder.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"
#include "store/file_writer.hpp"

namespace psidx {

namespace fs = std::filesystem;

BuildSummary build(std::span<const std::string> inputs, const fs::path& output, const BuildOptions& options) {
  const auto files = detail::list_some_inputs(inputs, options);
  const auto file = detail::index_output(output, with_paths_of(files), options);
  detail::Construction construction(options, output, size_on_disk(files));
  construction.add_files(inputs, files);
  return construction.save(file);
}

BuildSummary remove(const fs::path& index, const RecordChoice& records, const fs::path& output,
                    const BuildOptions& options) {
  detail::IndexToChange old(index, output, "removed from", options);
  const auto file = old.output_with({}, options);
  detail::Construction construction(options, old.output_path, position_count(old.index));
  construction.add_index(old.index, records_not_chosen(old.index, records, construction.revision()));
  return construction.save(file);
}

BuildSummary merge(std::span<const fs::path> indexes, const fs::path& output, const BuildOptions& options) {
  if (indexes.empty()) throw ArgumentError("no index was given to merge");
  std::vector<fs::path> sources;
  std::uint64_t size = 0;
  const auto distinct = detail::each_index_once(indexes, options.on_notice);
  for (const fs::path& path : distinct) {
    const detail::Collection index(path);
    std::ranges::move(paths_of(index), std::back_inserter(sources));
    size += position_count(index);
  }
  const auto file = detail::index_output(output, sources, options);
  detail::Construction construction(options, output, size);
  for (const fs::path& path : distinct) construction.add_index(detail::Collection(path));
  return construction.save(file);
}

namespace detail {

Shard Construction::finish(const std::optional<SortingPlan>& sorting) {
  const ProgressScope polls(&progress_);
  BuildPlan plan = make_plan();
  if (sorting) plan.sorting = *sorting;
  const ThreadLimit threads(limits_.threads_used);
  const WholeText whole = whole_text(plan);

  PartialCsa part = sort_new_text(plan, whole);
  part = merge_with_indexes(std::move(part), plan, whole);
  Shard shard = input_.finish(whole.size() == 0 ? empty_csa(whole, plan.spacing)
                                                : compress_and_sample(std::move(part), whole));
  shard.profile = profile();
  if (copies_text()) add_text_copy(shard);
  return shard;
}

BuildPlan Construction::make_plan() {
  // After an overflow the content is unknown, and text needs the most memory.
  const Content content = input_.has_overflowed() ? Content::text : input_.settle(reads_sequences_);
  const auto plan_memory = [&] {
    // The gram table's entry, and what it is made from.
    constexpr u64 bytes_per_new_gram = 32;
    InputSizes sizes = input_.sizes();
    sizes.spacing = expected_spacing(sizes);
    sizes.encoder = encoder();
    sizes.gram_bytes = bytes_per_new_gram * most_grams(profile(), sizes.size(), sizes.size());
    if (copies_text()) sizes.copy_bytes = memory_to_copy_text(content, sizes.size());
    return MemoryPlan(limits_, std::move(sizes));
  };
  if (input_.has_overflowed()) plan_memory().refuse();
  if (!plan_memory().surely_fits()) input_.text().move_to_file();
  BuildPlan plan = plan_build(plan_memory());
  plan.spacing = sparse_spacing_to_keep().value_or(plan.spacing);
  if (content == Content::text && options_.alphabet) {
    throw ArgumentError(
        message("{} is for sequences, and the input is text; leave it out, or name the sequences' {}",
                option("alphabet"), option("format")));
  }
  return plan;
}

PartialCsa Construction::sort_new_text(const BuildPlan& plan, const WholeText& whole) {
  const SortingPlan& sorting = plan.sorting;
  TextSpool& text = input_.text();
  const u64 size = text.held().size();
  if (size == 0) return {};
  const bool is_whole = size == whole.size();
  const u64 cost_of_blocks = size * (sorting_and_merging_cost + (is_whole ? cost::encoding : 0));
  progress_.begin("sorting", size);
  progress_.expect(cost_of_blocks);
  if (sorting.parsing) {
    const auto spacing_for = [&](const StrictRuns& psi) {
      return is_whole ? final_spacing(psi) : plan.spacing;
    };
    if (auto part = sort_by_parsing(text, copies_text(), whole, *sorting.parsing, spacing_for))
      return std::move(*part);
    progress_.expect(cost_of_blocks);
  }
  if (sorting.route == SortRoute::pairs)
    return sort_by_pairs(text, copies_text(), whole, plan.spacing, sorting.block_capacity);
  if (sorting.route == SortRoute::plain_blocks)
    return sort_in_plain_blocks(text, whole, plan.spacing, sorting.block_capacity);
  return sort_in_rounds(text, whole, plan.spacing, sorting.rounds);
}

PartialCsa Construction::merge_with_indexes(PartialCsa sorted, const BuildPlan& plan,
                                            const WholeText& whole) {
  if (!copies_text()) input_.text().drop_text();
  const std::span<PlacedCsa> indexes = input_.indexes();
  if (indexes.empty()) return sorted;
  const bool only_removes = indexes.size() == 1 && !indexes.front().selection.is_all() && sorted.text.empty();
  progress_.begin(only_removes ? "removing" : "merging", whole.size());
  progress_.expect(merging_cost(indexes, sorted.text.size(), plan.spacing, plan.merge_fan_in) +
                   whole.size() * cost::encoding);
  return merge_indexes(indexes, std::move(sorted), whole, plan.spacing, plan.merge_fan_in);
}

Csa Construction::compress_and_sample(PartialCsa part, const WholeText& whole) {
  // A plain BWT stays beside the compressed Ψ for now, since it is the faster to walk.
  StrictRuns psi = whole.compress(part.psi);
  const u64 wanted = final_spacing(psi);
  const std::optional<RunSampling> by_runs = sampling_by_runs(psi);
  std::optional<ThinnedHeads> heads;
  if (by_runs) {
    heads.emplace(psi, by_runs->shortest_run);
    if (!by_runs->pays(heads->size(), heads->unknown_count())) heads.reset();
  }
  // Samples by strict runs can be derived from those of any spacing.
  if (!part.is_sampled_at(heads ? part.spacing : wanted)) {
    progress_.begin("sampling", whole.size());
    progress_.expect(whole.size() * cost::walking);
    resample(part, wanted, whole);
  }
  Csa csa = to_csa(std::move(part), std::move(psi), whole);
  if (by_runs && heads) heads->resample(csa, by_runs->spacing, profile(), whole.walking_memory);
  return csa;
}

void Construction::add_text_copy(Shard& shard) {
  progress_.begin("copying", shard.csa.size());
  const auto read = [&](u64 first, std::span<char> out) {
    input_.read_text(first, out);
    progress_.advance(out.size());
  };
  shard.copy = copy_text(shard.csa, shard.content, read, 0);
  input_.text().drop_text();
}

BuildSummary Construction::save(const OutputFile& output) {
  output.check();  // Reading a pipe may have taken any time.
  const Shard shard = finish();
  // `echo "$UNSET"` gives a line end, and no more.
  const Alphabet& alphabet = shard.csa.alphabet();
  const auto is_blank = [&](Symbol symbol) { return is_space(alphabet.byte(symbol)); };
  if (std::ranges::all_of(std::views::iota(Symbol{1}, Symbol{alphabet.size()}), is_blank))
    output.refuse_to_empty();
  BuildSummary summary{shard.record_count(), shard.symbol_count(), 0, shard.content, records_left_out_};
  progress_.begin("writing", shard.csa.size());
  progress_.expect(stored_bytes(shard));
  output.write(
      FieldList(shard), [this](u64 written) { progress_.advance(written); },
      [&](u64 bytes) {
        summary.bytes = bytes;
        if (options_.before_commit) options_.before_commit(summary);
      });
  return summary;
}

Collection Construction::finish_in_memory(const std::string& name) {
  const FieldList fields(finish());
  return Collection(StoredFile(file_image(FileKind::index, fields), name));
}

/// The final spacing follows from the size of Ψ, which is known last. A wrong guess costs one more walk.
u64 Construction::expected_spacing(const InputSizes& sizes) const {
  if (options_.sample != 0) return options_.sample;
  if (sizes.finished_size <= sizes.new_size) return sample_spacing(profile(), sizes.counts, sizes.size() / 3);
  const double growth = static_cast<double>(sizes.size()) / static_cast<double>(sizes.finished_size);
  return sample_spacing(profile(), sizes.counts,
                        static_cast<u64>(growth * static_cast<double>(sizes.finished_psi_bytes)));
}

u64 Construction::final_spacing(const StrictRuns& psi) const {
  return options_.sample != 0 ? options_.sample
                              : sample_spacing(profile(), input_.counts(), stored_bytes(psi));
}

/// If most of the text comes from an index that is sampled by its strict runs, the whole is likely to be too.
/// Then the parts take that index's spacing, which spares a walk over all of it.
std::optional<u64> Construction::sparse_spacing_to_keep() {
  const std::span<const PlacedCsa> indexes = input_.indexes();
  if (options_.sample != 0 || copies_text() || indexes.empty()) return std::nullopt;
  const PlacedCsa& first = indexes.front();
  const bool is_most = 2 * first.selection.size() > input_.text().ends().back();
  if (first.csa.phi() == nullptr || !is_most) return std::nullopt;
  return first.csa.samples().spacing();
}

std::optional<RunSampling> Construction::sampling_by_runs(const StrictRuns& psi) const {
  if (options_.sample != 0) return std::nullopt;
  return run_sampling(profile(), psi.size(), psi.strict_run_count(), stored_bytes(psi), final_spacing(psi));
}

StrictRuns::Encoder Construction::encoder() const {
  if (options_.psi == PsiEncoder::automatic) return StrictRuns::Encoder::smallest;
  return options_.psi == PsiEncoder::strict ? StrictRuns::Encoder::strict : StrictRuns::Encoder::runs;
}

WholeText Construction::whole_text(const BuildPlan& plan) {
  return {.alphabet = input_.alphabet(),
          .ends = input_.text().ends(),
          .progress = &progress_,
          .keeps_plain_bwt = plan.sorting.keeps_plain_bwt,
          .walking_memory = plan.sorting.walking_memory,
          .profile = profile(),
          .encoder = encoder(),
          .interim_encoder = plan.interim_encoder};
}

}  // namespace detail
}  // namespace psidx
