#include "build/steps/construction.hpp"

#include <utility>

#include "base/format_message.hpp"
#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "psidx/error.hpp"
#include "store/scratch_file.hpp"

namespace psidx::detail {
namespace {

static_assert(BuildOptions::max_sample == Samples::max_spacing);

BuildOptions checked(BuildOptions options, const std::filesystem::path& output) {
  if (options.sample > BuildOptions::max_sample) {
    throw ArgumentError(message("{} is above the limit of {}",
                                option("sample", std::to_string(options.sample)), BuildOptions::max_sample));
  }
  if (options.alphabet == Content::text) {
    throw ArgumentError("the alphabet of sequences is dna or protein; to read them as text, set the format");
  }
  // Beside the output there is a disk that can be written to, whereas /tmp may be memory.
  if (options.tmp.empty() && !output.empty())
    options.tmp = output.has_parent_path() ? output.parent_path() : ".";
  std::error_code error;
  if (options.tmp.empty()) {
    options.tmp = system_scratch_folder();
  } else if (!std::filesystem::is_directory(options.tmp, error)) {
    throw IoError(options.tmp.string() + ": cannot hold temporary files: not a folder");
  }
  return options;
}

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

/// Passes on a slice of the records, with their sources, and ends the reading, by an exception, when another
/// follows it.
class SliceFilter final : public RecordSink {
 public:
  struct PastTheEnd : std::exception {};

  SliceFilter(BuildInput& sink, RecordSlice slice) : sink_(&sink), slice_(slice) {}

  [[nodiscard]] bool has_seen_sequences() const { return has_seen_sequences_; }

  void begin_record(const RecordHead& head) override {
    has_seen_sequences_ = holds_sequences(head.format);
    if (!is_inside()) return;
    if (record_ - slice_.first == slice_.count) throw PastTheEnd();
    announce_source();
    sink_->begin_record(head);
  }
  void append(std::string_view bytes) override {
    if (is_inside()) sink_->append(bytes);
  }
  void end_record() override {
    if (is_inside()) sink_->end_record();
    ++record_;
  }

  void begin_source(const InputFile& file, InputFormat format) override {
    unannounced_ = &file;
    format_ = format;
    source_start_ = record_;
  }
  void end_source(Digest digest) override {
    if (record_ == source_start_ && is_inside()) announce_source();
    sink_->shard().sources().end_source(digest);
  }

 private:
  /// A source waits for its first record, which may lie outside the slice.
  void announce_source() {
    if (const InputFile* file = std::exchange(unannounced_, nullptr);
        file != nullptr && !sink_->has_overflowed())
      sink_->shard().sources().begin_source(*file, format_, record_ - source_start_);
  }

  [[nodiscard]] bool is_inside() const { return record_ >= slice_.first; }

  BuildInput* sink_;
  RecordSlice slice_;
  u64 record_ = 0;
  const InputFile* unannounced_ = nullptr;
  InputFormat format_ = InputFormat::automatic;
  u64 source_start_ = 0;
  bool has_seen_sequences_ = false;
};

}  // namespace

Construction::Construction(BuildOptions options, const std::filesystem::path& output, u64 input_size)
    : options_(checked(std::move(options), output)),
      limits_(options_.memory, options_.threads),
      progress_(options_.on_progress),
      input_(limits_, options_.tmp, options_.alphabet, options_.on_notice, progress_),
      reads_sequences_(options_.alphabet || holds_sequences(options_.input.format)) {
  progress_.begin_with_guess("reading", input_size);
}

void Construction::add_index(const Collection& collection) {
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
    input_.add_index(file, shard, own, copies_text());
  }
}

void Construction::add_files(std::span<const std::string> inputs, std::span<const InputFile> files,
                             std::optional<RecordSlice> slice) {
  ReadingContext context = shard().begin_reading(options_.input);
  context.is_part = slice.has_value();
  const std::vector<std::string>& roots = options_.input.found_under;
  read_files(roots.empty() ? inputs : std::span(roots), files, context, slice.value_or(RecordSlice()));
}

void Construction::add_files(std::span<const InputFile> files, const ReadingContext& context) {
  read_files({}, files, context, {});
}

void Construction::read_files(std::span<const std::string> inputs, std::span<const InputFile> files,
                              ReadingContext context, RecordSlice slice) {
  for (const InputFile& file : files) files_read_.emplace_back(file.path);
  context.tmp = options_.tmp;
  shard().sources().begin_reading(inputs, ReadingRules(options_.input, context).recipe);
  if (files.empty()) return;
  const ProgressScope polls(&progress_);
  SliceFilter filter(input_, slice);
  try {
    reads_sequences_ = read_records(files, options_.input, filter, options_.on_notice, context);
  } catch (const SliceFilter::PastTheEnd&) {
    reads_sequences_ = filter.has_seen_sequences();
    shard().sources().cut_source();
  }
}

void Construction::add_record(const RecordHead& head, std::string_view bytes) {
  const ProgressScope polls(&progress_);
  input_.begin_record(head);
  input_.append(bytes);
  input_.end_record();
}

}  // namespace psidx::detail
