// Regions as samtools writes them.

#include <fmt/core.h>

#include "index/handle.hpp"

namespace psidx {
namespace detail {
namespace {

/// The part after a colon: 1-based, inclusive, and perhaps open at either end.
struct Bounds {
  std::optional<u64> from;
  std::optional<u64> to;
};

constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

/// Far past any record's end. Numbers stop growing there, and so never overflow.
constexpr u64 huge_number = u64{1} << 59;

/// Takes a number from the front: digits with any commas, perhaps scaled, as in 1.5M or 2e6.
std::optional<u64> take_number(std::string_view& text) {
  if (text.empty() || !is_digit(text.front())) return std::nullopt;
  const auto take_if = [&](std::string_view bytes) {
    const bool found = !text.empty() && std::ranges::find(bytes, text.front()) != bytes.end();
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto take_digits = [&](u64& value) {
    u64 count = 0;
    for (; !text.empty() && (is_digit(text.front()) || text.front() == ','); text.remove_prefix(1)) {
      if (text.front() == ',') continue;
      value = std::min(value * 10 + static_cast<u64>(text.front() - '0'), huge_number);
      ++count;
    }
    return count;
  };
  u64 value = 0;
  take_digits(value);
  if (text.empty() || text.front() == '-') return value;

  const u64 decimals = take_if(".") ? take_digits(value) : 0;
  u64 exponent = 0;
  if (take_if("kK")) {
    exponent = 3;
  } else if (take_if("mM")) {
    exponent = 6;
  } else if (take_if("gG")) {
    exponent = 9;
  } else if (take_if("eE") && take_digits(exponent) == 0) {
    return std::nullopt;
  }
  if (exponent < decimals) return std::nullopt;
  for (exponent -= decimals; exponent > 0 && value > 0 && value < huge_number; --exponent) value *= 10;
  return value;
}

std::optional<Bounds> parse_bounds(std::string_view text) {
  Bounds bounds;
  if (!text.empty() && text.front() != '-') {
    bounds.from = take_number(text);
    if (!bounds.from) return std::nullopt;
  }
  if (text.starts_with('-')) {
    text.remove_prefix(1);
    if (text.empty() && bounds.from) return bounds;
    bounds.to = take_number(text);
    if (!bounds.to) return std::nullopt;
  }
  return text.empty() ? std::optional(bounds) : std::nullopt;
}

class RegionParser {
 public:
  RegionParser(const Collection& collection, std::string_view text, const NoticeHandler& on_notice)
      : collection_(&collection), text_(text), on_notice_(&on_notice) {}

  [[nodiscard]] Region parse() const {
    if (const auto region = parse_braced()) return *region;
    const auto whole = collection_->find(text_);
    const auto colon = text_.rfind(':');
    if (colon == std::string_view::npos) return whole ? cut(*whole, {}) : refuse_name(text_);

    const std::string_view name = text_.substr(0, colon);
    const std::string_view range = text_.substr(colon + 1);
    const auto record = collection_->find(name);
    if (!whole) return record ? cut(*record, bounds(range)) : refuse_name(parse_bounds(range) ? name : text_);
    if (record && parse_bounds(range)) {
      refuse(
          fmt::format("is ambiguous: write {{{}}} for the record of that name, or {{{}}}:{} for part of '{}'",
                      text_, name, range, name));
    }
    return cut(*whole, {});
  }

 private:
  [[nodiscard]] std::optional<Region> parse_braced() const {
    if (!text_.starts_with('{')) return std::nullopt;
    const auto closing = text_.rfind('}');
    if (closing == std::string_view::npos) return std::nullopt;
    const std::string_view rest = text_.substr(closing + 1);
    const auto record = collection_->find(text_.substr(1, closing - 1));
    // The braces may be part of a name.
    if (!record || !(rest.empty() || rest.starts_with(':'))) return std::nullopt;
    return cut(*record, rest.empty() ? Bounds{} : bounds(rest.substr(1)));
  }

  [[nodiscard]] Bounds bounds(std::string_view range) const {
    const auto parsed = parse_bounds(range);
    if (!parsed) refuse(fmt::format("has '{}' where FROM, FROM-, -TO or FROM-TO is due", range));
    return *parsed;
  }

  [[nodiscard]] Region cut(u64 record, Bounds bounds) const {
    const u64 length = collection_->length(record);
    const u64 from = bounds.from.value_or(1);
    const u64 to = bounds.to.value_or(length);
    if (from == 0) refuse("starts at 0, but regions count from 1 (--bed counts from 0)");
    if (bounds.to && to < from) refuse("ends before it starts");
    if (bounds.from && from > length) refuse(fmt::format("starts past the record's end, {}", length));
    if (to > length && *on_notice_) {
      (*on_notice_)(Severity::warning,
                    fmt::format("region '{}' is cut at the record's end, {}", text_, length));
    }
    return {.record = record, .start = from - 1, .end = std::min(to, length)};
  }

  [[noreturn]] Region refuse_name(std::string_view name) const {
    if (name.size() >= 2 && name.starts_with('{') && name.ends_with('}'))
      name = name.substr(1, name.size() - 2);
    collection_->refuse(fmt::format("no record is named '{}'; 'psidx records' lists the names", name));
  }

  [[noreturn]] void refuse(const std::string& fault) const {
    collection_->refuse(fmt::format("region '{}' {}", text_, fault));
  }

  const Collection* collection_;
  std::string_view text_;
  const NoticeHandler* on_notice_;
};

}  // namespace
}  // namespace detail

Region Index::region(std::string_view text, const NoticeHandler& on_notice) const {
  return detail::RegionParser(*collection_, text, on_notice).parse();
}

}  // namespace psidx
