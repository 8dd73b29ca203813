#include "input/json_field.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <optional>
#include <utility>

#include "input/encoding.hpp"
#include "input/limits.hpp"

namespace psidx::detail {
namespace {

class FieldFinder final : public nlohmann::json::json_sax_t {
 public:
  FieldFinder(std::string_view line, std::string_view field, const LineScanner& lines)
      : line_(line), field_(field), lines_(&lines) {}

  std::string take() {
    if (!text_) {
      lines_->fail(fmt::format("no field \"{}\"{}; name the one to index with --field", field_,
                               other_keys_.empty() ? "" : ", only " + other_keys_));
    }
    return std::move(*text_);
  }

  bool null() override { return value("null"); }
  bool boolean(bool /*value*/) override { return value("true or false"); }
  bool number_integer(number_integer_t /*value*/) override { return value("a number"); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return value("a number"); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return value("a number"); }
  bool binary(binary_t& /*value*/) override { return value("binary"); }

  bool string(string_t& text) override {
    if (!std::exchange(at_field_, false)) return value("a string");
    text_ = std::move(text);
    return true;
  }

  bool start_object(std::size_t /*size*/) override {
    return (depth_ == 0 || value("an object")) && descend();
  }
  bool start_array(std::size_t /*size*/) override { return value("an array") && descend(); }
  bool end_object() override { return ascend(); }
  bool end_array() override { return ascend(); }

  bool key(string_t& name) override {
    constexpr std::size_t shown_bytes = 80;
    if (depth_ != 1) return true;
    at_field_ = name == field_;
    if (at_field_ && text_) lines_->fail(fmt::format("the field \"{}\" appears twice", field_));
    if (!at_field_ && !text_ && other_keys_.size() <= shown_bytes) {
      other_keys_.append(other_keys_.empty() ? "\"" : ", \"").append(name, 0, shown_bytes).append("\"");
      if (other_keys_.size() > shown_bytes) other_keys_ += " and perhaps more";
    }
    return true;
  }

  bool parse_error(std::size_t column, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    if (!is_utf8(line_)) lines_->fail("not UTF-8, as JSON must be; name the file's encoding with --encoding");
    // The library's message has its own place before the cause, and quotes a token of any length after it.
    std::string_view cause = error.what();
    cause = cause.substr(0, std::min(cause.find("; last read"), cause.find(" parsing '")));
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find(' ') + 1);
    lines_->fail(fmt::format("not valid JSON at byte {}: {}", column, cause));
  }

 private:
  bool value(std::string_view kind) const {
    if (depth_ == 0) lines_->fail(fmt::format("the line holds {}; JSON Lines has an object a line", kind));
    if (at_field_) lines_->fail(fmt::format("the field \"{}\" holds {}, not a string", field_, kind));
    return true;
  }

  bool descend() {
    if (++depth_ > max_json_depth)
      lines_->fail(fmt::format("the JSON nests deeper than the limit of {}", max_json_depth));
    return true;
  }

  bool ascend() {
    --depth_;
    return true;
  }

  std::string_view line_;
  std::string_view field_;
  const LineScanner* lines_;
  std::optional<std::string> text_;
  std::string other_keys_;
  std::size_t depth_ = 0;
  bool at_field_ = false;
};

}  // namespace

std::string read_json_field(std::string_view line, const std::string& field, const LineScanner& lines) {
  // The parser takes a zero byte for the end, and would not see what follows.
  if (const std::size_t zero = line.find('\0'); zero != std::string_view::npos) {
    lines.fail(fmt::format("not valid JSON at byte {}: a zero byte", zero + 1));
  }
  FieldFinder finder(line, field, lines);
  nlohmann::json::sax_parse(line, &finder);
  return finder.take();
}

}  // namespace psidx::detail
