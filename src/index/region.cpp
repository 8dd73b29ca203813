#include <fmt/core.h>

#include "index/handle.hpp"
#include "records/bounds.hpp"

namespace psidx {
namespace detail {
namespace {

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
