#include "input/reading_rules.hpp"

#include <fmt/format.h>

#include "input/encoding.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

ReadingRules::ReadingRules(const InputOptions& given, const ReadingContext& context)
    : InputOptions(given), expects_sequences(context.sequences == true) {
  fields = given_fields(given);
  const bool names_fields = !fields.empty() || !id_field.value_or("").empty();
  if (names_fields && format != InputFormat::automatic && !holds_fields(format)) {
    throw ArgumentError(fmt::format("--format {} has no fields; drop it, or drop {}", to_string(format),
                                    fields.empty() ? "--id-field" : "--field"));
  }
  if (context.recipe) {
    const InputOptions built = context.recipe->options();
    if (fields.empty()) fields = built.fields;
    if (!id_field) id_field = built.id_field;
    if (format == InputFormat::automatic && !redetect_format) {
      // An index of GenBank entries can take FASTA too, so that format is only a leave to read more.
      seeks_flat_files = holds_sequences(built.format);
      if (!seeks_flat_files && (!names_fields || holds_fields(built.format))) format = built.format;
    }
  }
  if (prefix_names == false) prefix_names.reset();
  if (id_field && id_field->empty()) id_field.reset();
  seeks_data_sets = !fields.empty() || id_field;
  if (fields.empty()) fields.push_back(field);
  wanted = fields;
  if (id_field) wanted.push_back(*id_field);

  if (format == InputFormat::bytes && !encoding.empty()) {
    throw ArgumentError("--format bytes never converts; drop --encoding, or give --format text");
  }
  check_encoding(encoding);
}

}  // namespace psidx::detail
