#include "io/json/json_reader.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "io/json/json_values.hpp"

namespace psidx::detail {
namespace {

/// pandas writes NaN where a text is missing.
bool is_json_blank(std::string_view value) { return value.empty() || value == "null" || value == "NaN"; }

}  // namespace

JsonReader::JsonReader(ByteStream stream, std::vector<std::string> paths, Notices& notices)
    : rows_(std::move(stream), notices), paths_(std::move(paths)), notices_(&notices) {}

bool JsonReader::next_row() {
  const auto row = rows_.next();
  if (!row) return false;
  row_ = *row;
  if (!is_valid_utf8(row_))
    fail(message("not UTF-8, as JSON must be; name the file's encoding with {}", option("encoding")));
  first_steps_.assign(paths_.size(), {});
  const bool is_object = row_.starts_with('{');
  const auto fault = visit_json(row_, [&](std::string_view key, std::string_view value) {
    for (std::size_t i = 0; i < paths_.size(); ++i) consider(first_steps_[i], paths_[i], key, value);
  });
  if (fault) fail(*fault);
  if (!is_object)
    fail(fmt::format("the row holds {}; JSON Lines has an object a line", describe_json_value(row_)));
  return true;
}

void JsonReader::consider(Step& step, std::string_view path, std::string_view key, std::string_view value) {
  if (!path.starts_with(key)) return;
  const std::string_view rest = path.substr(key.size());
  if (!rest.empty() && !rest.starts_with('.') && !rest.starts_with("[]")) return;
  if (step.value.empty() || rest.size() < step.rest.size()) {
    step = {value, rest};
  } else if (rest.size() == step.rest.size()) {
    step.is_repeated = true;
  }
}

/// Visits the values at the end of the path. Returns whether there is one, or an empty array on the way.
template <class Visit>
bool JsonReader::follow(std::size_t field, const Step& step, Visit& visit) {
  if (step.is_repeated) fail(fmt::format("the field \"{}\" appears twice", paths_[field]));
  if (is_json_blank(step.value)) return false;
  if (step.rest.empty()) {
    visit(step.value);
    return true;
  }
  if (step.rest.starts_with('.') && step.value.starts_with('{')) {
    Step next;
    visit_json(step.value, [&](std::string_view key, std::string_view value) {
      consider(next, step.rest.substr(1), key, value);
    });
    return follow(field, next, visit);
  }
  if (step.rest.starts_with("[]") && step.value.starts_with('[')) {
    bool is_empty = true;
    bool is_found = false;
    visit_json(step.value, [&](std::string_view /*key*/, std::string_view element) {
      is_empty = false;
      is_found |= follow(field, {element, step.rest.substr(2)}, visit);
    });
    return is_found || is_empty;
  }
  const std::string_view path = paths_[field];
  const std::string_view passed = path.substr(0, path.size() - step.rest.size());
  fail(fmt::format("the field \"{}\" holds {}, so \"{}\" leads nowhere{}", passed,
                   describe_json_value(step.value), path,
                   step.value.starts_with('[') ? fmt::format("; write \"{}[]{}\"", passed, step.rest) : ""));
}

bool JsonReader::append_text(std::size_t field, std::string& text) {
  bool is_first = true;
  auto append = [&](std::string_view value) {
    if (!value.starts_with('"')) {
      const std::string_view way_in = value.starts_with('[') ? "[]" : value.starts_with('{') ? ".KEY" : "";
      fail(fmt::format("the field \"{}\" holds {}, not a string{}", paths_[field], describe_json_value(value),
                       way_in.empty() ? "" : fmt::format("; \"{}{}\" goes into it", paths_[field], way_in)));
    }
    if (!std::exchange(is_first, false)) text += '\n';
    if (!append_json_string(value, text))
      notices_->note(place(), "a lone surrogate, which UTF-8 cannot hold, becomes U+FFFD");
  };
  return follow(field, first_steps_[field], append);
}

std::optional<std::string> JsonReader::label(std::size_t field) {
  std::optional<std::string> found;
  auto take = [&](std::string_view value) {
    if (found || value.starts_with('[') || value.starts_with('{')) {
      fail(fmt::format("the field \"{}\" holds {}, not one string or number", paths_[field],
                       found ? "several values" : describe_json_value(value)));
    }
    if (value.starts_with('"')) {
      append_json_string(value, found.emplace());
    } else {
      found = value;
    }
  };
  follow(field, first_steps_[field], take);
  return found;
}

bool JsonReader::append_value(std::size_t field, std::string& text) {
  bool is_first = true;
  auto append = [&](std::string_view value) {
    if (!std::exchange(is_first, false)) text += '\n';
    if (value.starts_with('"')) {
      append_json_string(value, text);
    } else {
      text += value;
    }
  };
  // A field that is null in every row is there all the same.
  const Step& step = first_steps_[field];
  return follow(field, step, append) || (!step.value.empty() && step.rest.empty());
}

void JsonReader::fail_for_lack_of(std::size_t field, const Message& remedy) {
  constexpr std::size_t shown_bytes = 80;
  const Step& step = first_steps_[field];
  if (!step.value.empty()) {
    fail(step.rest.empty() ? fmt::format("the field \"{}\" holds {}", paths_[field], step.value)
                           : message("the field \"{}\" is missing or null; {}", paths_[field], remedy));
  }
  std::string keys;
  visit_json(row_, [&](std::string_view key, std::string_view /*value*/) {
    if (keys.size() > shown_bytes) return;
    keys += fmt::format("{} \"{}\"", keys.empty() ? ", only" : ",", key.substr(0, shown_bytes));
    if (keys.size() > shown_bytes) keys += " and perhaps more";
  });
  fail(message("no field \"{}\"{}; {}", paths_[field], keys, remedy));
}

void JsonReader::fail(const Message& cause) const { throw BadRow(message("{}: {}", place(), cause)); }

}  // namespace psidx::detail
