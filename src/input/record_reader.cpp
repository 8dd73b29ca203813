#include "input/record_reader.hpp"

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "input/bad_row.hpp"
#include "input/record_source.hpp"
#include "input/screening.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

std::string with_remedy(std::string_view fault, std::string_view remedy) {
  return fmt::format("{}{} {}", fault, fault.ends_with('?') ? "" : ";", remedy);
}

std::string_view way_past(const InputFile& file) {
  return file.origin != InputOrigin::named ? "--exclude or --skip-bad leaves the file out"
                                           : "--skip-bad leaves the file out";
}

class RecordReader {
 public:
  RecordReader(std::span<const InputFile> files, const InputOptions& options, const ReadingContext& context,
               RecordSink& sink, const NoticeHandler& on_notice)
      : rules_(options, context), use_(rules_), sink_(&sink), notices_(on_notice), left_out_(on_notice) {
    if (rules_.skip_bad) screening_.emplace(files, rules_, context);
  }

  void read(const InputFile& file) {
    if (screening_) {
      if (const auto fault = screening_->fault_of(file)) return left_out_.add_file(*fault);
    }
    OpenedFile opened = reading_step(file, [&] {
      ByteStream raw = screening_ ? screening_->open(file) : ByteStream::open(file.path);
      return open_in_its_format(file, std::move(raw), rules_, notices_);
    });
    if (opened.format == InputFormat::automatic) return hold_blank_file(file.path, opened.stream.peek());
    settle_kind(opened.stream.name(), opened.format);
    release_blank_files();
    const std::uint64_t before = records_;
    pass_on(file, std::move(opened));
    if (records_ == before) notices_.warn(ByteStream::name_of(file.path), "holds no record");
  }

  /// Returns whether the records were sequences.
  bool finish(const InputOptions& given, const ReadingContext& context) {
    release_blank_files();
    if (rules_.prefix_names && !reads_sequences())
      notices_.warn("--prefix-names", "ignored, since text is named by its paths");
    if (rules_.ungap && !reads_sequences()) notices_.warn("--ungap", "ignored, since the input is text");
    notices_.flush();
    left_out_.report_total();
    if (!context.is_part && records_ == 0 && !left_out_.empty())
      throw InputError("nothing is left to index: no input could be read");
    for (std::size_t i = 0; i < given_fields(given).size(); ++i) require_use("--field", i, context);
    if (!given.id_field.value_or("").empty()) require_use("--id-field", rules_.fields.size(), context);
    return reads_sequences();
  }

 private:
  struct FirstFile {
    std::string name;
    InputFormat format;
  };

  struct BlankFile {
    std::string path;
    std::string bytes;
  };

  void pass_on(const InputFile& file, OpenedFile opened) {
    has_rows_ = holds_fields(opened.format);
    const auto source =
        reading_step(file, [&] { return record_source(std::move(opened), rules_, use_, notices_); });
    const auto next_bytes = [&] { return reading_step(file, [&] { return source->next_bytes(); }); };
    while (auto head = reading_step(file, [&] { return next_good_record(*source); })) {
      head->file = file.path;
      sink_->begin_record(*head);
      for (auto bytes = next_bytes(); !bytes.empty(); bytes = next_bytes()) sink_->append(bytes);
      sink_->end_record();
      ++records_;
    }
  }

  /// If `step` fails, what was noticed so far may explain it, and the error gains a way on. The sink's errors
  /// are no faults of the file, and must not pass through here.
  template <class Step>
  std::invoke_result_t<Step> reading_step(const InputFile& file, Step step) {
    try {
      return step();
    } catch (const InputError& fault) {
      notices_.flush();
      if (rules_.skip_bad) throw;  // The file has changed since its trial.
      const bool is_of_row = has_rows_ && dynamic_cast<const BadRow*>(&fault) != nullptr;
      throw InputError(
          with_remedy(fault.what(), is_of_row ? "--skip-bad leaves such rows out" : way_past(file)));
    } catch (const IoError& fault) {
      if (rules_.skip_bad) throw;
      throw IoError(with_remedy(fault.what(), way_past(file)));
    }
  }

  std::optional<RecordHead> next_good_record(RecordSource& source) {
    for (;;) {
      try {
        return source.next_record();
      } catch (const BadRow& fault) {
        if (!rules_.skip_bad || !has_rows_) throw;
        left_out_.add_row(fault.what());
      }
    }
  }

  bool reads_sequences() const {
    if (first_) return holds_sequences(first_->format);
    const std::optional<bool> chosen = screening_ ? screening_->sequences() : std::nullopt;
    return chosen.value_or(holds_sequences(rules_.format));
  }

  /// A blank file is neither text nor sequences, so it waits for another file to say which is being read.
  void hold_blank_file(const std::string& path, std::string_view bytes) {
    blank_files_.push_back({path, std::string(bytes)});
    if (first_) release_blank_files();
  }

  void release_blank_files() {
    for (const auto& [path, bytes] : blank_files_) {
      if (reads_sequences()) {
        notices_.warn(ByteStream::name_of(path), "holds no record");
        continue;
      }
      notices_.note(path, "read as text");
      sink_->begin_record({path, {}, InputFormat::text, path});
      if (!bytes.empty()) sink_->append(bytes);
      sink_->end_record();
      ++records_;
    }
    blank_files_.clear();
  }

  void settle_kind(const std::string& name, InputFormat format) {
    if (!first_) first_ = {name, format};
    if (holds_sequences(format) == reads_sequences()) return;
    notices_.flush();
    throw InputError(
        fmt::format("{}: this is {}, but {} is {}, and an index holds sequences or text, not both; "
                    "leave one out, as --exclude and --skip-bad do, or give --format text",
                    name, title_of(format), first_->name, title_of(first_->format)));
  }

  void require_use(std::string_view option, std::size_t field, const ReadingContext& context) const {
    if (use_.is_found[field]) return;
    if (context.on_unused_field) context.on_unused_field(fmt::format("{} {}", option, rules_.wanted[field]));
    if (context.is_part || (use_.has_data_set && !use_.has_row)) return;
    throw ArgumentError(fmt::format(
        "{} {}: {}", option, rules_.wanted[field],
        use_.has_data_set ? "no row of any input has it" : "no input is JSON or a table that has it"));
  }

  ReadingRules rules_;
  FieldUse use_;
  RecordSink* sink_;
  Notices notices_;
  LeftOut left_out_;
  std::optional<Screening> screening_;
  std::optional<FirstFile> first_;
  std::vector<BlankFile> blank_files_;
  /// Whether a BadRow of the file at hand spoils only its row.
  bool has_rows_ = false;
  std::uint64_t records_ = 0;
};

}  // namespace

bool read_records(std::span<const InputFile> files, const InputOptions& options, RecordSink& sink,
                  const NoticeHandler& on_notice, const ReadingContext& context) {
  RecordReader reader(files, options, context, sink, on_notice);
  for (const InputFile& file : files) reader.read(file);
  return reader.finish(options, context);
}

}  // namespace psidx::detail
