#include "frame/flag_spelling.hpp"

#include <algorithm>
#include <string_view>

namespace psidx::cli {
namespace {

struct IrregularFlag {
  std::string_view option;
  std::string_view flag;
  std::string_view opposite = {};
};

/// Any other option is its own name, with hyphens, and is turned off by --no-NAME.
constexpr IrregularFlag irregular_flags[] = {{"after", "-A"},
                                             {"before", "-B"},

                                             {"context", "-C"},
                                             {"ignore_case", "-i"},
                                             {"k", "-k"},
                                             {"keep_going", "--continue"},
                                             {"mismatches", "-m"},
                                             {"none", "--not"},
                                             {"offsets", "-b"},
                                             {"output", "-o"},
                                             {"pattern", "-e"},
                                             {"pattern_file", "-f"},
                                             {"raw_bytes", "--escapes"},
                                             {"regex", "-E", "-F"},
                                             {"region_file", "-r"},
                                             {"reverse", "-i"},
                                             {"whole_words", "-w"}};

std::string flag_for(const NamedOption& option) {
  const bool* const is_set = std::get_if<bool>(&option.value);
  const bool is_off = is_set != nullptr && !*is_set;
  std::string flag = (is_off ? "--no-" : "--") + option.name;
  std::ranges::replace(flag, '_', '-');
  const auto* const irregular = std::ranges::find(irregular_flags, option.name, &IrregularFlag::option);
  if (irregular != std::end(irregular_flags)) flag = is_off ? irregular->opposite : irregular->flag;
  // The value of --circular may be left out, so it must be joined on.
  if (const auto* const value = std::get_if<std::string>(&option.value))
    flag += (option.name == "circular" ? '=' : ' ') + *value;
  return flag;
}

}  // namespace

std::string with_flags(const Message& message) { return message.spelled(flag_for); }

}  // namespace psidx::cli
