#include <algorithm>
#include <array>

#include "fuzz/targets.hpp"
#include "io/formats/sequence_parser.hpp"
#include "io/reading.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"
#include "psidx/input/line_reader.hpp"
#include "psidx/input/pattern_reader.hpp"

namespace psidx::fuzz {
namespace {

bool is_symbol(char byte) {
  return detail::is_letter(byte) || std::ranges::count(std::string_view("*-.?~"), byte) > 0;
}

void read_as_records(const std::string& path, InputFormat format, const std::string& encoding,
                     bool is_lenient) {
  InputOptions options{.format = format, .encoding = encoding, .prefix_names = true, .skip_bad = is_lenient};
  if (is_lenient) options.ungap = false;
  if (is_lenient && format == InputFormat::automatic) options.fields = {"text"};
  const test::Reading reading({path}, options);
  expect(reading.names.size() == reading.texts.size(), "each record ends");
  expect(std::ranges::count(reading.names, "") == 0, "each record has a name");
  for (const std::string& text : reading.texts) {
    expect(!reading.sequences || std::ranges::all_of(text, is_symbol), "sequences hold only symbols");
  }
}

void read_as_patterns(const std::string& path, const PatternFileOptions& options) {
  for (PatternReader reader(path, options); reader.next();) {
    expect(reader.labels().size() == reader.patterns().size(), "each pattern has a label");
    expect(std::ranges::count(reader.patterns(), "") == 0, "no pattern is empty");
  }
}

void read_as_list(const std::string& path, const std::string& encoding) {
  LineReader reader(path, LineFormat::plain, encoding);
  while (const auto line = reader.next()) {
    expect(!line->empty() && line->find_first_of("\r\n") == std::string_view::npos, "a line is one line");
  }
}

/// The records, notices and error that `bytes` give when they arrive `step` at a time.
std::string parse_in_steps(std::string_view bytes, InputFormat format, std::size_t step) {
  std::string transcript;
  detail::Notices notices([&](Severity, std::string_view message) { transcript += message; });
  try {
    for (detail::SequenceParser parser(test::trickle(bytes, step), format, "", notices);
         parser.next_record();) {
      transcript.append("\n").append(parser.header()).append("\n");
      std::string symbols;  // Those of a record that fails are never used.
      while (parser.read_symbols(symbols, symbols.size() + step)) continue;
      transcript += symbols;
    }
  } catch (const InputError& error) {
    transcript += error.what();
  }
  notices.flush();
  return transcript;
}

/// The first byte picks the reader, the second its encoding, and the rest is the file.
void readers(std::string_view input) {
  constexpr std::array encodings{"", "", "", "", "UTF-8", "UTF-16", "CP1252", "SJIS"};
  constexpr unsigned formats = 7;
  if (input.size() < 2) return;
  const unsigned reader = static_cast<unsigned char>(input[0]) % 16;
  const unsigned setting = static_cast<unsigned char>(input[1]);
  const std::string encoding = encodings.at(setting % encodings.size());
  const std::string_view bytes = input.substr(2);

  if (reader >= formats + 5) {
    const InputFormat format = reader % 2 == 0 ? InputFormat::fasta : InputFormat::fastq;
    expect(parse_in_steps(bytes, format, 1 + setting % 8) == parse_in_steps(bytes, format, bytes.size() + 1),
           "the sizes of reads do not matter");
    return;
  }
  const MemoryFile file(bytes);
  try {
    if (reader < formats) {
      read_as_records(file.path(), static_cast<InputFormat>(reader), encoding, setting >= 128);
    } else if (reader == formats) {
      read_as_list(file.path(), encoding);
    } else {
      read_as_patterns(file.path(),
                       {.sequences = (reader & 1) != 0, .escapes = (reader & 2) != 0, .encoding = encoding});
    }
  } catch (const Error& error) {
    expect(*error.what() != '\0', "an error says why");
  }
}

const Target readers_target("readers", readers);

}  // namespace
}  // namespace psidx::fuzz
