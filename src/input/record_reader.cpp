#include "input/record_reader.hpp"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "input/characters.hpp"
#include "input/decompression.hpp"
#include "input/detection.hpp"
#include "input/encoding.hpp"
#include "input/file_name.hpp"
#include "input/json_reader.hpp"
#include "input/limits.hpp"
#include "input/line_scanner.hpp"
#include "input/sequence_parser.hpp"
#include "input/text_stream.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

std::string_view title_of(InputFormat format) {
  switch (format) {
    case InputFormat::fasta: return "FASTA";
    case InputFormat::fastq: return "FASTQ";
    case InputFormat::jsonl: return "JSON Lines";
    default: return to_string(format);
  }
}

class RecordReader {
 public:
  RecordReader(InputOptions options, RecordSink& sink, const NoticeHandler& on_notice)
      : options_(std::move(options)), sink_(&sink), notices_(on_notice) {}

  void read(const std::string& path) {
    ByteStream stream = ByteStream::open(path);
    decode(stream);
    InputFormat format = options_.format;
    if (format == InputFormat::automatic) {
      if (hold_if_blank(path, stream)) return;
      format = choose_format(stream);
    }
    settle_kind(stream.name(), format);

    if (holds_sequences(format)) {
      read_sequences(path, std::move(stream), format);
    } else if (format == InputFormat::jsonl) {
      read_json_lines(path, std::move(stream));
    } else if (format == InputFormat::lines) {
      read_lines(path, std::move(stream));
    } else {
      read_whole(path, std::move(stream), format);
    }
  }

  /// Returns whether the records were sequences.
  bool finish() {
    release_blank_files();
    if (options_.prefix_names && !reads_sequences()) {
      notices_.warn("--prefix-names", "ignored, since text is named by its paths");
    }
    notices_.flush();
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

  bool reads_sequences() const { return holds_sequences(first_ ? first_->format : options_.format); }

  void decode(ByteStream& stream) {
    if (options_.format == InputFormat::bytes) {
      decompress(stream);
    } else {
      decode_text(stream, options_.encoding, " (--format bytes indexes it as it is)", notices_);
    }
  }

  /// A blank file is neither text nor sequences, so it waits for another file to say which is being read.
  bool hold_if_blank(const std::string& path, ByteStream& stream) {
    constexpr std::size_t longest = 1024;
    const std::string_view start = stream.peek(longest);
    if (start.size() >= longest || !trim(start).empty() || format_named_by(path) != InputFormat::automatic)
      return false;
    blank_files_.push_back({path, std::string(start)});
    if (first_) release_blank_files();
    return true;
  }

  void release_blank_files() {
    for (const auto& [path, bytes] : blank_files_) {
      if (reads_sequences()) {
        warn_of_no_record(path);
      } else {
        notices_.note(path, "read as text");
        put({path, {}, InputFormat::text}, bytes);
      }
    }
    blank_files_.clear();
  }

  InputFormat choose_format(ByteStream& stream) {
    InputFormat format = format_named_by(stream.name());
    if (format == InputFormat::automatic) {
      format = detect_format(stream);
    } else if (holds_sequences(format)) {
      if (const InputFormat found = format_of_first_header(stream); holds_sequences(found)) format = found;
    }
    if (const auto other = describe_other_sequence_format(stream); other && format == InputFormat::text) {
      notices_.warn(stream.name(), *other);
    } else {
      notices_.note(stream.name(), fmt::format("read as {}", title_of(format)));
    }
    return format;
  }

  void settle_kind(const std::string& name, InputFormat format) {
    if (!first_) first_ = {name, format};
    if (holds_sequences(format) != reads_sequences()) {
      throw InputError(
          fmt::format("{}: this is {}, but {} is {}, and an index holds sequences or text, not both; leave "
                      "one out, or give --format text",
                      name, title_of(format), first_->name, title_of(first_->format)));
    }
    release_blank_files();
  }

  void warn_of_no_record(const std::string& path) {
    notices_.warn(path == "-" ? "standard input" : path, "holds no record");
  }

  void put(const RecordHead& head, std::string_view bytes) {
    sink_->begin_record(head);
    if (!bytes.empty()) sink_->append(bytes);
    sink_->end_record();
  }

  void read_whole(const std::string& path, ByteStream stream, InputFormat format) {
    if (format == InputFormat::text) warn_unless_utf8(stream, notices_);
    sink_->begin_record({path, {}, format});
    for (auto bytes = stream.peek(); !bytes.empty(); bytes = stream.peek()) {
      sink_->append(bytes);
      stream.skip(bytes.size());
    }
    sink_->end_record();
  }

  void read_lines(const std::string& path, ByteStream stream) {
    warn_unless_utf8(stream, notices_);
    const LineEnds ends = detect_line_ends(stream, notices_);
    bool has_record = false;
    for (LineScanner lines(std::move(stream), ends); lines.next_line();) {
      std::string_view piece = lines.next_piece();
      if (piece.empty()) continue;
      sink_->begin_record({fmt::format("{}:{}", path, lines.line_number()), {}, InputFormat::lines});
      for (; !piece.empty(); piece = lines.in_line() ? lines.next_piece() : "") sink_->append(piece);
      sink_->end_record();
      has_record = true;
    }
    if (!has_record) warn_of_no_record(path);
  }

  void read_json_lines(const std::string& path, ByteStream stream) {
    refuse_wide_text(stream);
    JsonReader rows(std::move(stream), {options_.field}, notices_);
    bool has_record = false;
    while (rows.next_row()) {
      std::string text;
      if (!rows.append_text(0, text)) rows.fail_for_lack_of(0, "name the one to index with --field");
      put({fmt::format("{}:{}", path, rows.row_number()), {}, InputFormat::jsonl}, text);
      has_record = true;
    }
    if (!has_record) warn_of_no_record(path);
  }

  void read_sequences(const std::string& path, ByteStream stream, InputFormat format) {
    constexpr std::size_t piece_bytes = std::size_t{64} << 10;
    refuse_wide_text(stream);
    SequenceParser parser(std::move(stream), format, "; mend the line, or give --format text", notices_);
    const std::string prefix = options_.prefix_names ? file_stem(path) + '#' : "";
    bool has_record = false;
    while (parser.next_record()) {
      begin_sequence({parser.name(), parser.header(), format}, prefix);
      for (bool more = true; more;) {
        symbols_.clear();
        more = parser.read_symbols(symbols_, piece_bytes);
        if (!symbols_.empty()) sink_->append(symbols_);
      }
      sink_->end_record();
      has_record = true;
    }
    if (!has_record) warn_of_no_record(path);
  }

  void begin_sequence(const RecordHead& head, const std::string& prefix) {
    if (prefix.empty()) {
      sink_->begin_record(head);
      return;
    }
    std::string header(head.header);
    if (const std::string_view word = first_word(head.header); !word.empty()) {
      header.insert(word.data() - head.header.data(), prefix);
    }
    sink_->begin_record({prefix + std::string(head.name), header, head.format});
  }

  InputOptions options_;
  RecordSink* sink_;
  Notices notices_;
  std::optional<FirstFile> first_;
  std::vector<BlankFile> blank_files_;
  std::string symbols_;
};

}  // namespace

bool read_records(std::span<const InputFile> files, const InputOptions& options, RecordSink& sink,
                  const NoticeHandler& on_notice) {
  if (options.format == InputFormat::bytes && !options.encoding.empty()) {
    throw ArgumentError("--format bytes never converts; drop --encoding, or give --format text");
  }
  check_encoding(options.encoding);
  RecordReader reader(options, sink, on_notice);
  for (const InputFile& file : files) reader.read(file.path);
  return reader.finish();
}

}  // namespace psidx::detail
