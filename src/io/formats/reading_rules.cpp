#include "io/formats/reading_rules.hpp"

#include <algorithm>

#include "base/format_message.hpp"
#include "io/decoding/encoding.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// New inclusions replace the old ones. An old exclusion outranks them, since `--include '*.txt'` must not
/// let a secret back in, unless its very glob is included.
PathFilter with_remembered_globs(PathFilter remembered, PathFilter given) {
  const auto excludes = [](const std::string& glob) { return glob.starts_with('!'); };
  const std::vector<std::string> globs = given.globs();
  if (globs == remembered.globs()) return given;
  // An exclusion is not stored twice, unless an inclusion has since outranked it.
  const auto exclude = [&](PathFilter& paths, const std::string& glob) {
    const std::vector<std::string> held = paths.globs();
    const auto last = std::find(held.rbegin(), held.rend(), glob);
    if (last == held.rend() || !std::all_of(held.rbegin(), last, excludes)) paths.include(glob);
  };
  if (std::ranges::all_of(globs, excludes)) {
    for (const std::string& glob : globs) exclude(remembered, glob);
    return remembered;
  }
  for (const std::string& glob : remembered.globs()) {
    if (excludes(glob) && std::ranges::count(globs, glob.substr(1)) == 0) exclude(given, glob);
  }
  return given;
}

}  // namespace

ReadingRules::ReadingRules(const InputOptions& given, const ReadingContext& context)
    : format(given.format), parquet_rows(given.parquet_rows), expects_sequences(context.sequences == true) {
  const bool names_fields =
      !given.fields.empty() || !given.id_field.value_or("").empty() || !given.keep.empty();
  if (names_fields && format != InputFormat::automatic && !holds_fields(format)) {
    throw ArgumentError(message("{} has no fields; drop it, or drop {}",
                                option("format", std::string(to_string(format))),
                                option(!given.fields.empty() ? "field"
                                       : given.keep.empty()  ? "id_field"
                                                             : "keep")));
  }
  const InputOptions built = context.recipe ? context.recipe->options() : InputOptions();
  const auto settled = [&](auto option) { return given.*option ? given.*option : built.*option; };

  // An index of sequences takes them in any format.
  if (format == InputFormat::automatic && !given.redetect_format && !holds_sequences(built.format) &&
      (!names_fields || holds_fields(built.format)))
    format = built.format;
  encoding = given.encoding.empty() && format != InputFormat::bytes ? built.encoding : given.encoding;
  if (format == InputFormat::bytes && !encoding.empty())
    throw ArgumentError(message("{} never converts; drop {}, or give {}", option("format", "bytes"),
                                option("encoding"), option("format", "text")));
  check_encoding(encoding);

  fields = given.fields.empty() ? built.fields : given.fields;
  id_field = settled(&InputOptions::id_field);
  if (id_field && id_field->empty()) id_field.reset();
  for (const std::string& field : given.keep.empty() ? built.keep : given.keep) {
    if (field.empty()) throw ArgumentError(message("{} needs the name of a field", option("keep")));
    if (std::ranges::count(keep, field) == 0) keep.push_back(field);
  }
  seeks_data_sets = !fields.empty() || id_field || !keep.empty();
  if (fields.empty()) fields.emplace_back("text");
  wanted = fields;
  if (id_field) wanted.push_back(*id_field);
  wanted.insert(wanted.end(), keep.begin(), keep.end());

  prefix_names = settled(&InputOptions::prefix_names) == true;
  ungap = settled(&InputOptions::ungap);
  paths = with_remembered_globs(built.paths, given.paths);
  hidden = settled(&InputOptions::hidden) == true;
  gitignore = settled(&InputOptions::gitignore);
  follow = settled(&InputOptions::follow);
  skip_bad = settled(&InputOptions::skip_bad) == true;

  recipe = Recipe::of({.format = format,
                       .encoding = encoding,
                       .prefix_names = prefix_names,
                       .fields = given.fields.empty() ? built.fields : given.fields,
                       .id_field = id_field,
                       .ungap = ungap,
                       .paths = paths,
                       .hidden = hidden,
                       .gitignore = gitignore,
                       .follow = follow,
                       .skip_bad = skip_bad,
                       .keep = keep});
}

}  // namespace psidx::detail
