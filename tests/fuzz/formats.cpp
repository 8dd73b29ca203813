/// The parsers of data sets, flat files, 2bit and globs. The first byte of an input sets the size of its
/// reads.

#include <algorithm>

#include "base/unicode.hpp"
#include "fuzz/targets.hpp"
#include "io/formats/record_source.hpp"
#include "io/reading.hpp"
#include "io/stream/bad_row.hpp"
#include "io/stream/characters.hpp"

namespace psidx::fuzz {
namespace {

/// The records, faults and error that `bytes` give when they arrive `step` at a time.
std::string transcript_of(std::string_view bytes, InputFormat format, std::size_t step) {
  const InputOptions options{.fields = {"text", "a.b", "a[].b[]"},
                             .id_field = bytes.size() % 2 == 0 ? "id" : ""};
  const detail::ReadingRules rules(options, {});
  detail::FieldUse use(rules);
  detail::Notices unheard({});
  std::string transcript;
  try {
    const auto source = detail::record_source({"x", test::trickle(bytes, step), format}, rules, use, unheard);
    for (;;) {
      try {
        const auto head = source->next_record();
        if (!head) return transcript;
        expect(!head->name.empty(), "each record has a name");
        std::string text = std::string(head->name).append(head->header);
        for (auto piece = source->next_bytes(); !piece.empty(); piece = source->next_bytes()) {
          expect(!detail::holds_sequences(format) || detail::count_sequence_symbols(piece) == piece.size(),
                 "sequences hold only symbols");
          text += piece;
        }
        expect(format != InputFormat::jsonl || detail::is_valid_utf8(text), "JSON gives UTF-8");
        transcript += text + '\n';
      } catch (const detail::BadRow& fault) {
        if (!detail::holds_fields(format)) throw;
        transcript += fault.what();
      }
    }
  } catch (const InputError& error) {
    return transcript + error.what();
  }
}

template <InputFormat... Formats>
void read_in_steps(std::string_view input) {
  if (input.empty()) return;
  const std::size_t step = 1 + static_cast<unsigned char>(input[0]) % 16;
  for (const InputFormat format : {Formats...}) {
    expect(
        transcript_of(input.substr(1), format, step) == transcript_of(input.substr(1), format, input.size()),
        "the sizes of reads do not matter");
  }
}

/// The input is a glob, a newline and a path.
void match_glob(std::string_view input) {
  const std::string_view glob = input.substr(0, input.find('\n'));
  const std::string_view path = input.substr(std::min(glob.size() + 1, input.size()));
  try {
    const bool is_included = !glob.starts_with('!') && PathFilter().include(glob).admits(path);
    expect(!is_included || !PathFilter().exclude(glob).admits(path), "what a glob includes, it can exclude");
  } catch (const ArgumentError& error) {
    expect(*error.what() != '\0', "an error says why");
  }
}

const Target tables_target("tables", read_in_steps<InputFormat::csv, InputFormat::tsv>);
const Target json_target("json", read_in_steps<InputFormat::jsonl>);
const Target flat_files_target("flat_files", read_in_steps<InputFormat::genbank>);
const Target two_bit_target("two_bit", read_in_steps<InputFormat::two_bit>);
const Target globs_target("globs", match_glob);

}  // namespace
}  // namespace psidx::fuzz
