#include "io/formats/format_choice.hpp"

#include <utility>

#include "base/format_message.hpp"
#include "io/decoding/decompression.hpp"
#include "io/decoding/format_detection.hpp"
#include "io/decoding/text_stream.hpp"
#include "io/formats/data_set_detection.hpp"
#include "io/formats/other_formats.hpp"
#include "io/formats/two_bit_parser.hpp"
#include "io/stream/file_name.hpp"

namespace psidx::detail {
namespace {

/// The pieces that a caller's function gives, end to end.
class PieceSource final : public ByteSource {
 public:
  explicit PieceSource(std::function<std::string()> next_piece) : next_piece_(std::move(next_piece)) {}

  std::size_t read(std::span<char> room) override {
    if (taken_ == piece_.size()) {
      piece_ = next_piece_();
      taken_ = 0;
    }
    const std::size_t count = piece_.copy(room.data(), room.size(), taken_);
    taken_ += count;
    return count;
  }

 private:
  std::function<std::string()> next_piece_;
  std::string piece_;
  std::size_t taken_ = 0;
};

InputFormat detect_any_format(const InputFile& file, ByteStream& stream, const ReadingRules& rules,
                              Notices& notices) {
  const bool is_among_text = file.origin == InputOrigin::text_folder;
  if (rules.seeks_data_sets || !is_among_text) {
    if (const auto data_set = detect_data_set(file, stream, rules)) return *data_set;
  }
  const InputFormat named = format_named_by(file.path);
  InputFormat found = detect_format(stream);
  if (!holds_sequences(found) && (holds_sequences(named) || rules.expects_sequences))
    found = format_of_first_header(stream);
  if (is_among_text && !rules.expects_sequences) {
    if (holds_sequences(found) || holds_sequences(named))
      notices.note(stream.name(),
                   "read as text, as a sample in a tree of source; name it to index its sequences");
    return InputFormat::text;
  }
  if (!holds_sequences(found) && !is_among_text) refuse_other_format(stream);
  return holds_sequences(found) || !holds_sequences(named) ? found : named;
}

}  // namespace

OpenedFile open_in_its_format(const InputFile& file, ByteStream raw, const ReadingRules& rules,
                              Notices& notices) {
  OpenedFile opened{file.path, std::move(raw), rules.format};
  auto& [path, stream, format] = opened;
  const bool is_automatic = format == InputFormat::automatic;
  if (rules.parquet_rows && !file.is_pipe && (is_automatic || format == InputFormat::jsonl) &&
      starts_as_parquet(stream)) {
    notices.note(path, "read as Parquet");
    return {path,
            {path, std::make_unique<PieceSource>(rules.parquet_rows(path, rules.wanted))},
            InputFormat::jsonl};
  }

  decompress(stream);
  if (is_automatic && TwoBitParser::recognises(stream)) format = InputFormat::two_bit;
  if (format != InputFormat::bytes && format != InputFormat::two_bit)
    decode_uncompressed_text(stream, rules.encoding,
                             message(" ({} indexes it as it is)", option("format", "bytes")), notices);
  if (format == InputFormat::automatic || holds_fields(format) ||
      (holds_sequences(format) && format != InputFormat::two_bit))
    refuse_wide_text(stream);
  if (format == InputFormat::automatic) {
    const bool is_named =
        format_named_by(path) != InputFormat::automatic || (rules.seeks_data_sets && data_set_named_by(path));
    if (!is_named && holds_only_white_space(stream)) return opened;
    format = detect_any_format(file, stream, rules, notices);
  } else if (format == InputFormat::fasta && format_of_first_header(stream) == InputFormat::text) {
    refuse_other_format(stream);  // It is better named than refused for its first byte.
  }
  if (is_automatic) {
    const bool has_rows = format == InputFormat::text && !rules.seeks_data_sets && data_set_named_by(path);
    notices.note(
        stream.name(),
        message("read as {}{}", title_of(format),
                has_rows ? message("; {} would make a record of each row", option("field")) : Message()));
  }
  return opened;
}

std::string_view title_of(InputFormat format) {
  switch (format) {
    case InputFormat::fasta: return "FASTA";
    case InputFormat::fastq: return "FASTQ";
    case InputFormat::jsonl: return "JSON Lines";
    case InputFormat::csv: return "CSV";
    case InputFormat::tsv: return "TSV";
    case InputFormat::genbank: return "GenBank";
    case InputFormat::embl: return "EMBL";
    default: return to_string(format);
  }
}

}  // namespace psidx::detail
