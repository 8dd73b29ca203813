#include "io/records/input_kind.hpp"

#include <algorithm>
#include <initializer_list>
#include <string>
#include <utility>

#include "io/decoding/decompression.hpp"
#include "io/decoding/encoding.hpp"
#include "io/decoding/format_detection.hpp"
#include "io/formats/format_choice.hpp"
#include "io/formats/two_bit_parser.hpp"
#include "io/paths/tar_reader.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/file_name.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

bool starts_with_one_of(std::string_view name, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return name.starts_with(start); });
}

bool is_one_of_names(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

bool starts_as_binary(ByteStream& stream, const std::string& encoding) {
  // git looks at as many.
  static constexpr std::size_t sample_bytes = 8000;
  const auto has_zero = [](ByteStream& bytes) {
    return bytes.peek(sample_bytes).substr(0, sample_bytes).find('\0') != std::string_view::npos;
  };
  if (!has_zero(stream)) return false;
  // UTF-16 and UTF-32 have zero bytes too. The sample is so long that its conversion stops short of its end.
  ByteStream converted = ByteStream::of(stream.name(), stream.peek(8 * sample_bytes));
  try {
    Notices unheard({});
    convert_to_utf8(converted, encoding, unheard);
    return has_zero(converted);
  } catch (const InputError&) {
    return true;
  }
}

/// What the file would be read as, were it named and its format not given. Throws if it would be refused.
InputKind kind_by_format(const InputFile& file, ByteStream stream, ReadingRules rules) {
  rules.format = InputFormat::automatic;
  Notices unheard({});
  const InputFormat format = open_in_its_format(file, std::move(stream), rules, unheard).format;
  if (holds_sequences(format)) return InputKind::sequences;
  return holds_fields(format) ? InputKind::data_set : InputKind::text;
}

}  // namespace

InputKind kind_of_file(const InputFile& file, const ReadingRules& rules) {
  using enum InputKind;
  const bool is_named_as_data =
      is_named_as_data_set(file.path) || holds_sequences(format_named_by(file.path));
  const InputKind by_name = is_named_as_data_set(file.path) ? data_set : sequences;
  try {
    ByteStream stream = file.open();
    if (starts_as_psidx_file(stream.peek(8))) return psidx_file;
    if (rules.format == InputFormat::bytes) return text;
    decompress(stream);
    if (starts_as_parquet(stream) || TwoBitParser::recognises(stream)) return binary_data;
    if (is_tar(stream)) return file.is_member ? unread_binary : binary_data;
    if (describe_foreign_format(stream)) return unread_binary;
    if (starts_as_binary(stream, rules.encoding)) return is_named_as_data ? binary_data : binary;
    return kind_by_format(file, std::move(stream), rules);
  } catch (const InputError&) {
    return is_named_as_data ? by_name : unread_data;
  } catch (const IoError&) {
    return is_named_as_data ? by_name : text;
  }
}

bool is_named_as_data_set(std::string_view path) {
  return extension_of(path) == "parquet" || holds_fields(format_named_by(path));
}

bool is_named_as_source_code(std::string_view path) {
  return is_one_of_names(extension_of(path),
                         {"c",   "cc", "cpp", "cs", "go", "h",  "hpp",   "java", "jl",    "js", "kt",
                          "php", "pl", "py",  "r",  "rb", "rs", "scala", "sh",   "swift", "ts"});
}

bool accompanies_data(std::string_view name) {
  return starts_with_one_of(lower_case(name), {"readme", "license", "licence", "copying", "citation", "md5",
                                               "sha256", "checksum", "dataset_info"}) ||
         is_one_of_names(extension_of(name),
                         {"gff", "gff3", "gtf", "bed", "vcf", "dict", "amb", "ann", "md5", "dvc"});
}

bool is_samtools_index(std::string_view name) {
  return (name.ends_with(".fai") || name.ends_with(".gzi")) &&
         holds_sequences(format_named_by(name.substr(0, name.rfind('.'))));
}

bool is_job_marker(std::string_view name) {
  return starts_with_one_of(name, {"_started_", "_committed_"}) ||
         is_one_of_names(name, {"_SUCCESS", "_metadata", "_common_metadata", "_temporary", "_delta_log",
                                "_spark_metadata"});
}

}  // namespace psidx::detail
