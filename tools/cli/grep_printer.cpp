#include "grep_printer.hpp"

#include <fmt/format.h>

#include <string>
#include <utility>

#include "psidx/error.hpp"

namespace psidx::cli {
namespace {

/// Of a line, or of a part of it, in its file.
std::uint64_t offset_in_file(const GrepLine& line, std::string_view text) {
  if (!line.offset) {
    throw ArgumentError(fmt::format(
        "{}: it was indexed by lines or rows, whose byte offsets are not kept; leave out -b, or build with "
        "--format text",
        line.path));
  }
  return *line.offset + (text.data() - line.text.data());
}

}  // namespace

GrepPrinter::GrepPrinter(Console& console, const GrepLayout& layout)
    : console_(console), out_(console.out()), layout_(layout) {
  layout_.shows_columns = layout.shows_columns || layout.repeats_lines;
  layout_.keeps_numbers = layout.keeps_numbers || layout.shows_paths || layout_.shows_columns;
}

void GrepPrinter::take_line(const GrepLine& line) {
  if (std::exchange(has_printed_, true) && layout_.separates_groups && line.starts_group &&
      !console_.json()) {
    print(Colour::cyan, "--");
    out_.append('\n');
  }
  if (layout_.only_matching) {
    for (const std::string_view& match : line.matches) {
      if (!match.empty()) print_row(line, match, {&match, 1});
    }
  } else if (layout_.repeats_lines && !line.matches.empty()) {
    for (const std::string_view& match : line.matches) print_row(line, line.text, {&match, 1});
  } else {
    print_row(line, line.text, line.matches);
  }
  out_.flush_if_full();
}

void GrepPrinter::take_file(std::string_view path, std::optional<std::uint64_t> count) {
  if (console_.json()) {
    Row row = files_.row(out_);
    row.text(path);
    if (count) row.number(*count);
    row.end();
  } else if (count) {
    if (layout_.shows_paths) print_path(path, ':');
    out_.append_number(*count);
    out_.append('\n');
  } else {
    print(Colour::magenta, path);
    out_.append(layout_.ends_paths_in_nul ? '\0' : '\n');
  }
  out_.flush_if_full();
}

void GrepPrinter::print_row(const GrepLine& line, std::string_view text,
                            std::span<const std::string_view> matches) {
  if (console_.json()) return print_json(line, text, matches);
  const std::uint64_t offset = layout_.shows_offsets ? offset_in_file(line, text) : 0;
  const char separator = line.is_match ? ':' : '-';
  if (layout_.shows_paths) print_path(line.path, separator);
  if (layout_.keeps_numbers) print_number(line.number, separator);
  if (layout_.shows_columns && !matches.empty()) {
    print_number(1 + (matches.front().data() - line.text.data()), separator);
  }
  if (layout_.shows_offsets) print_number(offset, separator);
  const char* next = text.data();
  for (const std::string_view match : matches) {
    if (match.empty()) continue;
    out_.write_text({next, match.data()});
    print(Colour::red, match);
    next = match.data() + match.size();
  }
  out_.write_text({next, text.data() + text.size()});
  out_.append('\n');
}

void GrepPrinter::print_json(const GrepLine& line, std::string_view text,
                             std::span<const std::string_view> matches) {
  const std::uint64_t offset = layout_.shows_offsets ? offset_in_file(line, text) : 0;
  std::string spans;
  for (const std::string_view match : matches) {
    const auto start = static_cast<std::uint64_t>(match.data() - line.text.data());
    spans += fmt::format("{}[{},{}]", spans.empty() ? "" : ",", start, start + match.size());
  }
  Row row = lines_.row(out_);
  row.text(line.path).number(line.number).text(text).verbatim(line.is_match ? "true" : "false");
  row.verbatim('[' + spans + ']');
  if (layout_.shows_offsets) row.number(offset);
  row.end();
  out_.flush_if_full();
}

void GrepPrinter::print_path(std::string_view path, char separator) {
  print(Colour::magenta, path);
  layout_.ends_paths_in_nul ? out_.append('\0') : print(Colour::cyan, {&separator, 1});
}

void GrepPrinter::print_number(std::uint64_t number, char separator) {
  console_.colour() ? print(Colour::green, std::to_string(number)) : out_.append_number(number);
  print(Colour::cyan, {&separator, 1});
}

void GrepPrinter::print(Colour colour, std::string_view text) {
  if (!console_.colour()) return out_.write_text(text);
  Buffer shown;
  out_.is_terminal() ? append_for_terminal(shown, text) : shown.append(text);
  out_.append(console_.paint(colour, shown.view()));
}

}  // namespace psidx::cli
