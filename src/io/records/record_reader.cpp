#include "io/records/record_reader.hpp"

#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>

#include "base/format_message.hpp"
#include "io/decoding/decompression.hpp"
#include "io/formats/record_source.hpp"
#include "io/records/bad_inputs.hpp"
#include "io/records/opening.hpp"
#include "io/stream/bad_row.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

Message with_remedy(const Message& fault, const Message& remedy) {
  return message("{}{} {}", fault, fault.text().ends_with('?') ? "" : ";", remedy);
}

Message how_to_skip(const InputFile& file) {
  return file.origin != InputOrigin::named
             ? message("{} or {} leaves the file out", option("exclude"), option("skip_bad", true))
             : message("{} leaves the file out", option("skip_bad", true));
}

class RecordReader {
 public:
  RecordReader(const InputOptions& options, const ReadingContext& context, RecordSink& sink,
               const NoticeHandler& on_notice)
      : rules_(options, context),
        context_(&context),
        use_(rules_),
        sink_(&sink),
        on_notice_(&on_notice),
        notices_(on_notice),
        left_out_(on_notice) {}

  void read_all(std::span<const InputFile> files) {
    std::vector<InputFile> copies;
    if (rules_.skip_bad) {
      files = copies = made_rereadable(files);
      bad_file_finder_.emplace(files, rules_, *context_);
    }
    for (const InputFile& file : files) read(file);
  }

  /// Returns whether the records were sequences.
  bool finish(const InputOptions& given) {
    release_blank_files();
    notices_.flush();
    left_out_.report_total();
    if (!context_->is_part && records_ == 0) {
      if (!left_out_.empty()) throw InputError("nothing is left to index: no input could be read");
      if (empty_archive_) omissions_.refuse(*empty_archive_);
    }
    omissions_.report(*on_notice_);
    for (std::size_t i = 0; i < given.fields.size(); ++i) require_use("field", i);
    if (!given.id_field.value_or("").empty()) require_use("id_field", rules_.fields.size());
    for (std::size_t i = rules_.wanted.size() - rules_.keep.size();
         !given.keep.empty() && i < rules_.wanted.size(); ++i)
      require_use("keep", i);
    return reads_sequences();
  }

 private:
  struct FirstFile {
    std::string name;
    InputFormat format;
  };

  struct BlankFile {
    InputFile file;
    std::string bytes;
    Digest digest;
  };

  /// The same files, but with pipes and archives spooled, so that each can be read twice.
  std::vector<InputFile> made_rereadable(std::span<const InputFile> files) {
    Spool spool(context_->tmp);
    std::vector<InputFile> fit;
    for (InputFile file : files) {
      if (file.is_pipe) {
        ByteStream pipe = file.open();
        file.size = file.copy.emplace(spool.add(pipe)).size;
      }
      if (!is_archive(file, rules_)) {
        fit.push_back(std::move(file));
        continue;
      }
      try {
        std::ranges::move(members_of(file, open_decompressed(file), spool), std::back_inserter(fit));
      } catch (const InputError& fault) {
        left_out_.add_file(fault.message());
      }
    }
    return fit;
  }

  std::vector<InputFile> members_of(const InputFile& archive, ByteStream stream, Spool& spool) {
    std::vector<InputFile> members = unpack_archive(archive, std::move(stream), rules_, spool, omissions_);
    if (members.empty()) empty_archive_ = ByteStream::name_of(archive.path);
    return members;
  }

  void read(const InputFile& file) {
    if (bad_file_finder_) {
      if (const auto fault = bad_file_finder_->fault_of(file)) return left_out_.add_file(*fault);
    }
    HashedStream raw(reading_step(file, [&] { return file.open(); }));
    const auto digest = [&] { return reading_step(file, [&] { return raw.finish(); }); };
    ByteStream stream = raw.stream();
    reading_step(file, [&] { decompress(stream); });
    if (file.is_pipe && reading_step(file, [&] { return stream.peek().empty(); }))
      throw InputError(stream.name() + ": the pipe is empty; did the command that feeds it fail?");
    if (reading_step(file, [&] { return is_archive(file, stream, rules_); })) {
      Spool spool(context_->tmp);
      for (const InputFile& member :
           reading_step(file, [&] { return members_of(file, std::move(stream), spool); }))
        read(member);
      return;
    }
    OpenedFile opened =
        reading_step(file, [&] { return open_records(file, std::move(stream), rules_, notices_); });
    if (opened.format == InputFormat::automatic)
      return hold_blank_file({file, std::string(opened.stream.peek()), digest()});
    settle_kind(file, opened.format);
    release_blank_files();
    const std::uint64_t before = records_;
    sink_->begin_source(file, opened.format);
    pass_on(file, std::move(opened));
    sink_->end_source(digest());
    if (records_ == before) notices_.warn(ByteStream::name_of(file.path), "holds no record");
  }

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
      if (rules_.skip_bad) throw;  // The file has changed since its check.
      const bool is_of_row = has_rows_ && dynamic_cast<const BadRow*>(&fault) != nullptr;
      throw InputError(with_remedy(
          fault.message(),
          is_of_row ? message("{} leaves such rows out", option("skip_bad", true)) : how_to_skip(file)));
    } catch (const IoError& fault) {
      if (rules_.skip_bad) throw;
      throw IoError(with_remedy(fault.message(), how_to_skip(file)));
    }
  }

  std::optional<RecordHead> next_good_record(RecordSource& source) {
    for (;;) {
      try {
        return source.next_record();
      } catch (const BadRow& fault) {
        if (!rules_.skip_bad || !has_rows_) throw;
        left_out_.add_row(fault.message());
      }
    }
  }

  bool reads_sequences() const {
    if (first_) return holds_sequences(first_->format);
    const std::optional<bool> chosen = bad_file_finder_ ? bad_file_finder_->sequences() : std::nullopt;
    return chosen.value_or(holds_sequences(rules_.format));
  }

  /// A blank file is neither text nor sequences, so it waits for another file to say which is being read.
  void hold_blank_file(BlankFile blank) {
    blank_files_.push_back(std::move(blank));
    if (first_) release_blank_files();
  }

  void release_blank_files() {
    for (const auto& [file, bytes, digest] : blank_files_) {
      const std::string& path = file.path;
      sink_->begin_source(file, reads_sequences() ? InputFormat::fasta : InputFormat::text);
      if (reads_sequences()) {
        notices_.warn(ByteStream::name_of(path), "holds no record");
      } else {
        notices_.note(path, "read as text");
        sink_->begin_record({path, {}, InputFormat::text, path});
        if (!bytes.empty()) sink_->append(bytes);
        sink_->end_record();
        ++records_;
      }
      sink_->end_source(digest);
    }
    blank_files_.clear();
  }

  void settle_kind(const InputFile& file, InputFormat format) {
    const std::string name = ByteStream::name_of(file.path);
    if (!first_) first_ = {name, format};
    // Text that is named by its path has its file in its name already.
    const bool lacks_prefix = rules_.prefix_names && rules_.id_field;
    if (!reads_sequences() && (lacks_prefix || rules_.ungap == true)) {
      throw ArgumentError(message("{}: this is {}, and {} is for sequences; drop it, or give {}",
                                  first_->name, title_of(first_->format),
                                  lacks_prefix ? option("prefix_names", true) : option("ungap", true),
                                  option("format", "fasta")));
    }
    if (holds_sequences(format) == reads_sequences()) return;
    notices_.flush();
    throw InputError(message(
        "{}: this is {}, but {} is {}, and an index holds sequences or text, not both; leave one out, as {} "
        "and {} do, or {}give {}",
        name, title_of(format), first_->name, title_of(first_->format), option("exclude"),
        option("skip_bad", true), file.is_member ? "unpack the archive and " : "", option("format", "text")));
  }

  void require_use(const std::string& option_name, std::size_t field) const {
    if (use_.is_found[field]) return;
    const Message unused = option(option_name, rules_.wanted[field]);
    if (context_->on_unused_field) context_->on_unused_field(unused);
    if (context_->is_part || (use_.has_data_set && !use_.has_row)) return;
    throw ArgumentError(message(
        "{}: {}", unused,
        use_.has_data_set ? "no row of any input has it" : "no input is JSON or a table that has it"));
  }

  ReadingRules rules_;
  const ReadingContext* context_;
  FieldUse use_;
  RecordSink* sink_;
  const NoticeHandler* on_notice_;
  Notices notices_;
  LeftOut left_out_;
  /// Those of archives.
  Omissions omissions_;
  std::optional<std::string> empty_archive_;
  std::optional<BadFileFinder> bad_file_finder_;
  std::optional<FirstFile> first_;
  std::vector<BlankFile> blank_files_;
  /// Whether a BadRow of the file at hand spoils only its row.
  bool has_rows_ = false;
  std::uint64_t records_ = 0;
};

}  // namespace

bool read_records(std::span<const InputFile> files, const InputOptions& options, RecordSink& sink,
                  const NoticeHandler& on_notice, const ReadingContext& context) {
  RecordReader reader(options, context, sink, on_notice);
  reader.read_all(files);
  return reader.finish(options);
}

}  // namespace psidx::detail
