#include "build/steps/construction.hpp"

#include <fmt/format.h>

#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "build/merge/resample.hpp"
#include "build/sort/pairs/pair_sort.hpp"
#include "index/shard/text_copy_builder.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"
#include "store/file_writer.hpp"
#include "store/scratch_file.hpp"

namespace psidx::detail {
namespace {

static_assert(BuildOptions::max_sample == Samples::max_spacing);

BuildOptions checked(BuildOptions options) {
  if (options.sample > BuildOptions::max_sample) {
    throw ArgumentError(
        fmt::format("--sample {} is above the limit of {}", options.sample, BuildOptions::max_sample));
  }
  if (options.alphabet == Content::text) {
    throw ArgumentError("the alphabet of sequences is dna or protein; to read them as text, set the format");
  }
  std::error_code error;
  if (options.tmp.empty()) {
    options.tmp = system_scratch_folder();
  } else if (!std::filesystem::is_directory(options.tmp, error)) {
    throw IoError(options.tmp.string() + ": cannot hold temporary files: not a folder");
  }
  return options;
}

StrictRuns::Encoder encoder_for(PsiEncoder encoder) {
  if (encoder == PsiEncoder::automatic) return StrictRuns::Encoder::smallest;
  return encoder == PsiEncoder::strict ? StrictRuns::Encoder::strict : StrictRuns::Encoder::runs;
}

/// The gram table's entry, and what it is made from.
constexpr u64 bytes_per_new_gram = 32;

/// The parts of ascending ranges that lie in `window`, counted from its start.
std::vector<Range> share_of(std::span<const Range> ranges, Range window) {
  std::vector<Range> shares;
  for (auto range = std::ranges::upper_bound(ranges, window.begin, {}, &Range::end);
       range != ranges.end() && range->begin < window.end; ++range) {
    const Range share{std::max(range->begin, window.begin) - window.begin,
                      std::min(range->end, window.end) - window.begin};
    if (!share.empty()) shares.push_back(share);
  }
  return shares;
}

/// Passes on a slice of the records, and ends the reading, by an exception, when another follows it.
class SliceFilter final : public RecordSink {
 public:
  struct PastTheEnd : std::exception {};

  SliceFilter(RecordSink& sink, RecordSlice slice) : sink_(&sink), slice_(slice) {}

  [[nodiscard]] bool has_seen_sequences() const { return has_seen_sequences_; }

  void begin_record(const RecordHead& head) override {
    has_seen_sequences_ = holds_sequences(head.format);
    if (!is_inside()) return;
    if (record_ - slice_.first == slice_.count) throw PastTheEnd();
    sink_->begin_record(head);
  }
  void append(std::string_view bytes) override {
    if (is_inside()) sink_->append(bytes);
  }
  void end_record() override {
    if (is_inside()) sink_->end_record();
    ++record_;
  }

 private:
  [[nodiscard]] bool is_inside() const { return record_ >= slice_.first; }

  RecordSink* sink_;
  RecordSlice slice_;
  u64 record_ = 0;
  bool has_seen_sequences_ = false;
};

/// `echo "$UNSET"` gives a line end, and no more.
bool is_blank_text(const Alphabet& alphabet) {
  for (Symbol symbol = 1; symbol < alphabet.size(); ++symbol) {
    if (!is_space(alphabet.byte(symbol))) return false;
  }
  return true;
}

}  // namespace

Construction::Construction(BuildOptions options, u64 input_size)
    : options_(checked(std::move(options))),
      limits_(options_.memory, options_.threads),
      progress_(options_.on_progress),
      intake_(limits_, options_.tmp, options_.alphabet, options_.on_notice, progress_),
      reads_sequences_(options_.alphabet || holds_sequences(options_.input.format)) {
  progress_.begin_with_guess("reading", input_size);
}

void Construction::add_index(const std::filesystem::path& path) {
  const Collection collection(path);
  add_index(collection, std::array{Range{0, collection.record_count()}});
}

void Construction::add_index(const Collection& collection, std::span<const Range> kept) {
  for (const StoredFile* file : collection.files()) files_read_.emplace_back(file->name());
  records_left_out_ += collection.record_count();
  for (const Range records : kept) records_left_out_ -= records.size();
  const ProgressScope polls(&progress_);
  const ThreadLimit threads(limits_.threads_used);
  for (const auto& [file, shard, first_record] : collection.members()) {
    const std::vector<Range> own = share_of(kept, {first_record, first_record + shard.record_count()});
    options_.profile = options_.profile.value_or(shard.profile);
    intake_.add_index(file, shard, own);
    if (!copies_text()) continue;
    const auto shared = std::make_shared<const Shard>(shard);
    for (const Range records : own) joined_text_.append(shared, positions_of(shard.csa, records));
  }
}

void Construction::add_files(std::span<const InputFile> files, std::optional<RecordSlice> slice) {
  for (const InputFile& file : files) files_read_.emplace_back(file.path);
  ReadingContext context = intake_.begin_reading(options_.input);
  context.tmp = options_.tmp;
  context.is_part = slice.has_value();
  const ProgressScope polls(&progress_);
  SliceFilter filter(intake_, slice.value_or(RecordSlice()));
  try {
    reads_sequences_ = read_records(files, options_.input, filter, options_.on_notice, context);
  } catch (const SliceFilter::PastTheEnd&) {
    reads_sequences_ = filter.has_seen_sequences();
  }
}

void Construction::add_record(const RecordHead& head, std::string_view bytes) {
  const ProgressScope polls(&progress_);
  intake_.begin_record(head);
  intake_.append(bytes);
  intake_.end_record();
}

/// The final spacing follows from the size of Ψ, which is known last. A wrong guess costs one more walk.
u64 Construction::expected_spacing(const InputSizes& sizes) const {
  if (options_.sample != 0) return options_.sample;
  const u64 size = sizes.finished_size + sizes.new_size;
  if (sizes.finished_size <= sizes.new_size) return sample_spacing(profile(), sizes.counts, size / 3);
  const double growth = static_cast<double>(size) / static_cast<double>(sizes.finished_size);
  return sample_spacing(profile(), sizes.counts,
                        static_cast<u64>(growth * static_cast<double>(sizes.finished_psi_bytes)));
}

MemoryPlan Construction::plan_memory(u64 spacing, Content content) {
  const auto make_plan = [&] {
    InputSizes sizes = intake_.sizes();
    sizes.spacing = spacing;
    sizes.encoder = encoder_for(options_.psi);
    const u64 size = sizes.finished_size + sizes.new_size;
    sizes.gram_bytes = bytes_per_new_gram * most_grams(profile(), size, size);
    if (copies_text()) sizes.copy_bytes = memory_to_copy_text(content, size);
    return MemoryPlan(limits_, std::move(sizes));
  };
  if (intake_.has_overflowed()) make_plan().refuse();
  if (!make_plan().surely_fits()) intake_.text().move_to_file();
  MemoryPlan plan = make_plan();
  plan.check();
  return plan;
}

u64 Construction::final_spacing(const StrictRuns& psi) const {
  return options_.sample != 0 ? options_.sample
                              : sample_spacing(profile(), intake_.counts(), stored_bytes(psi));
}

Part Construction::sort_new_text(const WholeText& whole, u64 spacing, const SortingPlan& sorting) {
  TextSpool& text = intake_.text();
  const u64 size = text.held().size();
  const bool is_whole = size == whole.size();
  const u64 cost_of_blocks = size * (sorting_and_merging_cost + (is_whole ? cost::encoding : 0));
  progress_.begin("sorting", size);
  progress_.expect(cost_of_blocks);
  if (sorting.parsing) {
    const auto spacing_for = [&](const StrictRuns& psi) { return is_whole ? final_spacing(psi) : spacing; };
    auto part = sort_by_parsing(text, copies_text(), whole, *sorting.parsing, spacing_for);
    if (part) return std::move(*part);
    progress_.expect(cost_of_blocks);
  }
  if (sorting.pair_block_weight > 0)
    return sort_by_pairs(text, copies_text(), whole, spacing, sorting.pair_block_weight);
  return sorting.plain_block_weight > 0
             ? sort_in_plain_blocks(text, whole, spacing, sorting.plain_block_weight)
             : sort_in_rounds(text, whole, spacing, sorting.rounds);
}

Csa Construction::build_csa(const MemoryPlan& plan, u64 spacing, const SortingPlan& sorting) {
  TextSpool& text = intake_.text();
  const std::span<PlacedCsa> indexes = intake_.indexes();
  // Blocks are only walked and thrown away, so where there is room they take the encoder that steps fastest.
  const bool has_room = plan.surely_fits() && indexes.empty();
  const bool is_one_block =
      indexes.empty() && weight_of(text.held(), text.ends()) <= sorting.plain_block_weight;
  const WholeText whole{
      .alphabet = intake_.alphabet(),
      .ends = text.ends(),
      .progress = &progress_,
      .walks_plain_psi = sorting.plain_block_weight > 0 && !is_one_block,
      .walking_memory = sorting.walking_memory,
      .profile = profile(),
      .encoder = encoder_for(options_.psi),
      .interim_encoder = has_room ? StrictRuns::Encoder::runs : StrictRuns::Encoder::smallest};
  if (whole.size() == 0) return empty_csa(whole, spacing);

  Part part = text.held().empty() ? Part() : sort_new_text(whole, spacing, sorting);
  if (!copies_text()) text.drop_text();
  if (!indexes.empty()) {
    const bool only_removes = indexes.size() == 1 && !indexes.front().selection.is_all() && part.text.empty();
    progress_.begin(only_removes ? "removing" : "merging", whole.size());
    progress_.expect(merging_cost(indexes, part.text.size(), spacing) + whole.size() * cost::encoding);
    part = merge_indexes(indexes, std::move(part), whole, spacing);
  }
  // A plain Ψ stays beside the compressed one for now, since it is the faster to walk.
  StrictRuns psi = whole.compress(part.psi);
  if (const u64 wanted = final_spacing(psi); !part.is_sampled_at(wanted)) {
    progress_.begin("sampling", whole.size());
    progress_.expect(whole.size() * cost::walking);
    resample(part, wanted, whole);
  }
  return to_csa(std::move(part), std::move(psi), whole);
}

void Construction::add_copy(Shard& shard) {
  progress_.begin("copying", shard.csa.size());
  const auto read = [&](u64 first, std::span<char> out) {
    joined_text_.read(intake_.text(), first, out);
    progress_.advance(out.size());
  };
  shard.copy = copy_text(shard.csa, shard.content, read, 0);
  intake_.text().drop_text();
}

Shard Construction::finish(const std::optional<SortingPlan>& sorting) {
  const ProgressScope polls(&progress_);
  // After an overflow the content is unknown, and text needs the most memory.
  const Content content = intake_.has_overflowed() ? Content::text : intake_.settle(reads_sequences_);
  const u64 spacing = expected_spacing(intake_.sizes());
  const MemoryPlan plan = plan_memory(spacing, content);
  if (content == Content::text && options_.alphabet) {
    throw ArgumentError(
        "--alphabet is for sequences, and the input is text; leave it out, or name the sequences' --format");
  }
  const ThreadLimit threads(limits_.threads_used);
  Shard shard = intake_.finish(build_csa(plan, spacing, sorting ? *sorting : plan.sorting()));
  shard.profile = profile();
  if (copies_text()) add_copy(shard);
  return shard;
}

Collection Construction::finish_in_memory(const std::string& name) {
  const FieldList fields(finish());
  return Collection(StoredFile(file_image(FileKind::index, fields), name));
}

BuildSummary Construction::save(const OutputFile& output) {
  output.check();  // Reading a pipe may have taken any time.
  const Shard shard = finish();
  if (is_blank_text(shard.csa.alphabet())) output.refuse_to_empty();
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

}  // namespace psidx::detail
