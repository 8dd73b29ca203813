#include "input/format_choice.hpp"

#include <fmt/format.h>

#include <utility>

#include "input/decompression.hpp"
#include "input/detection.hpp"
#include "input/file_name.hpp"
#include "input/json_reader.hpp"
#include "input/other_formats.hpp"
#include "input/table_header.hpp"
#include "input/text_stream.hpp"
#include "input/two_bit_parser.hpp"
#include "psidx/error.hpp"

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

/// What a name promises once fields are asked for; else `automatic`.
InputFormat data_set_named_by(std::string_view path) {
  const std::string extension = extension_of(path);
  if (extension == "json") return InputFormat::jsonl;
  if (extension == "csv") return InputFormat::csv;
  return extension == "tsv" || extension == "tab" ? InputFormat::tsv : InputFormat::automatic;
}

/// Whether the stream is one indented object with none of the fields, as the description of a data set is.
bool is_other_json_document(ByteStream& stream, const ReadingRules& rules) {
  constexpr std::size_t longest = std::size_t{1} << 20;
  if (!starts_as_indented_json(stream) || stream.peek(longest).size() >= longest) return false;
  Notices unheard({});
  JsonReader rows(ByteStream::of(stream.name(), stream.peek()), rules.fields, unheard);
  try {
    std::string text;
    rows.next_row();
    for (std::size_t field = 0; field < rules.fields.size(); ++field) {
      if (rows.append_text(field, text)) return false;
    }
    return !rows.next_row();
  } catch (const InputError&) {
    return false;  // Reading it will tell the fault.
  }
}

InputFormat detect_data_set(ByteStream& stream, const ReadingRules& rules) {
  refuse_wide_text(stream);
  if (starts_as_json(stream))
    return is_other_json_document(stream, rules) ? InputFormat::automatic : InputFormat::jsonl;
  const InputFormat named = data_set_named_by(stream.name());
  const auto header = find_table_header(stream, rules.fields, InputFormat::automatic);
  if (!header) return named;
  const bool has_tabs = header->separator == '\t' || (header->cells.size() == 1 && named == InputFormat::tsv);
  return has_tabs ? InputFormat::tsv : InputFormat::csv;
}

InputFormat detect_any_format(ByteStream& stream, const ReadingRules& rules) {
  if (rules.seeks_data_sets) {
    if (const InputFormat found = detect_data_set(stream, rules); found != InputFormat::automatic)
      return found;
  }
  if (rules.seeks_flat_files) {
    if (const auto other = find_other_format(stream); other && other->format) return *other->format;
  }
  const InputFormat named = format_named_by(stream.name());
  if (named == InputFormat::jsonl) return named;
  if (named == InputFormat::automatic && !rules.expects_sequences) return detect_format(stream);
  const InputFormat found = format_of_first_header(stream);
  return holds_sequences(found) || named == InputFormat::automatic ? found : named;
}

/// Says what was taken, and warns where text is likely not what was meant.
void report_format(ByteStream& stream, InputFormat format, const ReadingRules& rules, Notices& notices) {
  const std::string& name = stream.name();
  if (format != InputFormat::text) {
    notices.note(name, fmt::format("read as {}", title_of(format)));
  } else if (const auto other = find_other_format(stream)) {
    notices.warn(name, fmt::format("{} is read as plain text, so no match crosses a line; to search its "
                                   "sequences, {}",
                                   other->title, other->remedy));
  } else if (rules.seeks_data_sets) {
    notices.warn(name,
                 "read whole, as text, since it is neither JSON nor a table that has what --field names");
  } else if (data_set_named_by(name) != InputFormat::automatic) {
    notices.note(name, "read as text; --field would make a record of each row");
  } else {
    notices.note(name, "read as text");
  }
}

/// A file that must be FASTA or FASTQ, and is not, is better named than refused for its first byte.
void refuse_other_format(ByteStream& stream, InputFormat format) {
  if (format_of_first_header(stream) != InputFormat::text) return;
  if (const auto other = find_other_format(stream); other && other->is_certain) {
    throw InputError(fmt::format("{}: this is {}, not {}; {}", stream.name(), other->title, title_of(format),
                                 other->remedy));
  }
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
    decode_uncompressed_text(stream, rules.encoding, " (--format bytes indexes it as it is)", notices);
  if (format == InputFormat::automatic) {
    if (holds_only_white_space(stream) && format_named_by(path) == InputFormat::automatic &&
        !(rules.seeks_data_sets && data_set_named_by(path) != InputFormat::automatic))
      return opened;
    format = detect_any_format(stream, rules);
  }
  if (format == InputFormat::fasta || format == InputFormat::fastq) refuse_other_format(stream, format);
  if (is_automatic) report_format(stream, format, rules, notices);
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
