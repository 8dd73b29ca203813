#include <algorithm>
#include <array>
#include <optional>

#include "fuzz/targets.hpp"
#include "psidx/error.hpp"
#include "psidx/input/pattern_reader.hpp"

namespace psidx::fuzz {
namespace {

/// Nothing if the file is refused.
std::optional<std::size_t> count_table_patterns(const std::string& path, const PatternFileOptions& options) {
  std::size_t total = 0;
  try {
    for (PatternReader reader(path, options); reader.next();) {
      const std::size_t count = reader.patterns().size();
      expect(reader.labels().size() == count, "each pattern has a label");
      expect(reader.qualities().empty() || reader.qualities().size() == count, "all have qualities, or none");
      expect(std::ranges::count(reader.patterns(), "") == 0, "no pattern is empty");
      expect(!options.pairs || count % 2 == 0, "no batch parts a pair");
      total += count;
    }
  } catch (const Error& error) {
    expect(*error.what() != '\0', "an error says why");
    return std::nullopt;
  }
  return total;
}

/// The first byte's bits pick the options, and the rest is the file.
void pattern_tables(std::string_view input) {
  if (input.empty()) return;
  const auto setting = static_cast<unsigned char>(input.front());
  const std::array<std::vector<std::string>, 4> choices{{{}, {"2"}, {"seq"}, {"seq", "3"}}};
  PatternFileOptions options{.sequences = (setting & 4) != 0, .encoding = "", .protein = (setting & 8) != 0};
  ((setting & 16) != 0 ? options.fields : options.columns) = choices.at(setting % 4);
  options.label = (setting & 32) != 0 ? "name" : "";
  options.pairs = options.sequences && (setting & 64) != 0;
  options.qualities = (setting & 128) != 0;
  const MemoryFile file(input.substr(1));
  const auto all = count_table_patterns(file.path(), options);
  options.skip_bad = true;
  const auto kept = count_table_patterns(file.path(), options);
  expect(!all || kept == all, "no good row is skipped");
}

const Target pattern_tables_target("pattern_tables", pattern_tables);

}  // namespace
}  // namespace psidx::fuzz
