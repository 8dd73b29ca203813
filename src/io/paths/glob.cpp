#include "io/paths/glob.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <locale>
#include <string>
#include <utility>

#include "io/stream/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

using ByteSet = std::bitset<256>;

/// Matches `items` to `pattern`, whose empty elements are stars. A failure goes back to the last star only:
/// whatever an earlier one could take, that one can too.
template <class Pattern, class Items, class Fits>
bool match_with_stars(const Pattern& pattern, const Items& items, Fits fits) {
  const auto takes = [&](const auto& element, const auto& item) { return !element || fits(*element, item); };
  // Most globs end in an extension, which rules out most names at once.
  if (!pattern.empty() && !items.empty() && !takes(pattern.back(), items.back())) return false;
  std::size_t next = 0;
  std::size_t after_star = 0;
  std::size_t star_end = 0;
  for (std::size_t item = 0; item < items.size();) {
    if (next < pattern.size() && !pattern[next]) {
      after_star = ++next;
      star_end = item;
    } else if (next < pattern.size() && takes(pattern[next], items[item])) {
      ++next;
      ++item;
    } else if (after_star != 0) {
      next = after_star;
      item = ++star_end;
    } else {
      return false;
    }
  }
  while (next < pattern.size() && !pattern[next]) ++next;
  return next == pattern.size();
}

unsigned char take_literal(std::string_view& text) {
  if (text.starts_with('\\')) text.remove_prefix(1);
  if (text.empty()) throw ArgumentError("ends in a backslash");
  const char byte = text.front();
  text.remove_prefix(1);
  return static_cast<unsigned char>(byte);
}

/// Takes a class such as `[:digit:]`, if `text` starts with one.
bool take_named_class(std::string_view& text, ByteSet& bytes) {
  using Ctype = std::ctype_base;
  static constexpr auto classes =
      std::to_array<std::pair<std::string_view, Ctype::mask>>({{"[:alnum:]", Ctype::alnum},
                                                               {"[:alpha:]", Ctype::alpha},
                                                               {"[:blank:]", Ctype::blank},
                                                               {"[:cntrl:]", Ctype::cntrl},
                                                               {"[:digit:]", Ctype::digit},
                                                               {"[:graph:]", Ctype::graph},
                                                               {"[:lower:]", Ctype::lower},
                                                               {"[:print:]", Ctype::print},
                                                               {"[:punct:]", Ctype::punct},
                                                               {"[:space:]", Ctype::space},
                                                               {"[:upper:]", Ctype::upper},
                                                               {"[:xdigit:]", Ctype::xdigit}});
  for (const auto& [name, mask] : classes) {
    if (!text.starts_with(name)) continue;
    text.remove_prefix(name.size());
    for (std::size_t byte = 0; byte < 128; ++byte) {
      if ((std::ctype<char>::classic_table()[byte] & mask) != 0) bytes.set(byte);
    }
    return true;
  }
  return false;
}

/// Takes what stands for one byte: a literal, `?`, or a class in brackets.
ByteSet take_byte_set(std::string_view& text) {
  ByteSet bytes;
  if (!text.starts_with('[')) {
    if (text.starts_with('?')) bytes.set();
    return bytes.set(take_literal(text));
  }
  text.remove_prefix(1);
  const bool is_negated = text.starts_with('!') || text.starts_with('^');
  if (is_negated) text.remove_prefix(1);
  do {
    if (text.empty()) throw ArgumentError("has a '[' that is never closed");
    if (take_named_class(text, bytes)) continue;
    const unsigned first = take_literal(text);
    bytes.set(first);
    if (text.size() < 2 || text[0] != '-' || text[1] == ']') continue;
    text.remove_prefix(1);
    for (unsigned byte = take_literal(text); byte > first; --byte) bytes.set(byte);
  } while (!text.starts_with(']'));
  text.remove_prefix(1);
  return is_negated ? ~bytes : bytes;
}

/// Takes text up to a `,` or `}` of the braces that it is in, and spells out the braces within it.
std::vector<std::string> take_expansions(std::string_view& text, bool is_in_braces) {
  std::vector<std::string> expansions(1);
  while (!text.empty() && !(is_in_braces && (text.starts_with(',') || text.starts_with('}')))) {
    if (!text.starts_with('{')) {
      const std::string_view start = text;
      take_byte_set(text);
      for (std::string& expansion : expansions) expansion += start.substr(0, start.size() - text.size());
      continue;
    }
    std::vector<std::string> longer;
    while (!text.starts_with('}')) {
      if (text.empty()) throw ArgumentError("has a '{' that is never closed");
      text.remove_prefix(1);
      for (const std::string& choice : take_expansions(text, true)) {
        if (longer.size() + expansions.size() > max_glob_alternatives)
          throw ArgumentError(
              fmt::format("has more alternatives than the limit of {}", max_glob_alternatives));
        for (const std::string& expansion : expansions) longer.push_back(expansion + choice);
      }
    }
    text.remove_prefix(1);
    expansions = std::move(longer);
  }
  return expansions;
}

}  // namespace

PathParts split_path(std::string_view path) {
  PathParts parts;
  while (!path.empty()) {
    const std::string_view part = path.substr(0, path.find('/'));
    if (!part.empty() && part != ".") parts.push_back(part);
    path.remove_prefix(std::min(part.size() + 1, path.size()));
  }
  return parts;
}

Glob::Glob(std::string_view text, Dialect dialect) {
  if (text.empty()) throw ArgumentError("a glob cannot be empty");
  if (text.size() > max_glob_bytes)
    throw ArgumentError(fmt::format("a glob is longer than the limit of {} bytes", max_glob_bytes));
  try {
    if (dialect == Dialect::git) {
      alternatives_.push_back(parse(text));
      return;
    }
    std::string_view rest = text.substr(text.starts_with("./") ? 1 : 0);
    for (const std::string& plain : take_expansions(rest, false)) alternatives_.push_back(parse(plain));
  } catch (const ArgumentError& fault) {
    throw ArgumentError(fmt::format("the glob '{}' {}", text, fault.what()));
  }
}

Glob::Alternative Glob::parse(std::string_view text) {
  Alternative glob;
  glob.needs_folder = text.ends_with('/');
  if (glob.needs_folder) text.remove_suffix(1);
  glob.has_slash = text.find('/') != std::string_view::npos;
  glob.starts_with_slash = text.starts_with('/');
  if (glob.starts_with_slash) text.remove_prefix(1);

  for (;; text.remove_prefix(1)) {
    std::vector<Place> places;
    while (!text.empty() && !text.starts_with('/')) {
      const bool is_star = text.starts_with('*');
      const ByteSet bytes = take_byte_set(text);
      places.push_back(is_star ? Place() : bytes);
    }
    const bool spans_folders = places.size() > 1 && std::ranges::none_of(places, &Place::has_value);
    if (spans_folders) glob.names.emplace_back();
    // A final `**` stands for what is in a folder, and so needs one name at least.
    if (!spans_folders || text.empty()) glob.names.emplace_back(std::move(places));
    if (text.empty()) return glob;
  }
}

bool Glob::Alternative::matches(std::span<const std::string_view> path, bool is_folder, bool is_tied) const {
  if (needs_folder && !is_folder) return false;
  const auto fits_byte = [](const ByteSet& bytes, unsigned char byte) { return bytes[byte]; };
  const auto fits_name = [&](const std::vector<Place>& places, std::string_view name) {
    return match_with_stars(places, name, fits_byte);
  };
  return match_with_stars(std::span(names).subspan(is_tied ? 1 : 0), path, fits_name);
}

bool Glob::matches(std::span<const std::string_view> path, bool is_folder) const {
  return std::ranges::any_of(
      alternatives_, [&](const Alternative& glob) { return glob.matches(path, is_folder, glob.has_slash); });
}

bool Glob::matches_end(std::span<const std::string_view> path, bool is_folder) const {
  return std::ranges::any_of(alternatives_, [&](const Alternative& glob) {
    return glob.matches(path, is_folder, glob.starts_with_slash);
  });
}

}  // namespace psidx::detail
