#include "api/region.hpp"

#include <fmt/format.h>

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "base/format_message.hpp"
#include "index/records/bounds.hpp"

namespace psidx {
namespace detail {
namespace {

class RegionParser {
 public:
  RegionParser(const Collection& collection, std::string_view text, const Circles& circles,
               const NoticeHandler& on_notice)
      : collection_(&collection), text_(text), circles_(&circles), on_notice_(&on_notice) {}

  [[nodiscard]] Region parse() const {
    if (const auto region = parse_braced()) return *region;
    const auto whole = collection_->find(text_);
    const auto colon = text_.rfind(':');
    if (colon == std::string_view::npos) return whole ? cut(*whole, {}) : refuse_name(text_);

    const std::string_view name = text_.substr(0, colon);
    const std::string_view range = text_.substr(colon + 1);
    const auto record = collection_->find(name);
    if (!whole) return record ? cut(*record, bounds(range)) : refuse_name(parse_bounds(range) ? name : text_);
    if (const auto part = parse_bounds(range); record && part && !part->had_fraction) {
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
    u64 to = bounds.to.value_or(length);
    if (from == 0) refuse(message("starts at 0, but regions count from 1 ({} counts from 0)", option("bed")));
    const u64 furthest =
        to < from || to > length ? furthest_end(*collection_, record, from - 1, *circles_) : length;
    if (furthest > length && to > 0 && to < from) to += length;
    if (bounds.to && to < from) refuse(describe_backwards(from, to));
    if (bounds.from && from > length) refuse(fmt::format("starts past the record's end, {}", length));
    if (bounds.had_fraction) refuse("has a fraction; write whole numbers, with commas between thousands");
    if (to > furthest && furthest > length)
      refuse(fmt::format("ends past the limit for a circle, {}", furthest));
    if (to > furthest && *on_notice_) {
      (*on_notice_)(Severity::warning,
                    fmt::format("region '{}' is cut at the record's end, {}", text_, length));
    }
    to = std::min(to, furthest);
    return {.record = record, .start = from - 1, .end = to, .circular = to > length};
  }

  [[noreturn]] static Region refuse_name(std::string_view name) {
    if (name.size() >= 2 && name.starts_with('{') && name.ends_with('}'))
      name = name.substr(1, name.size() - 2);
    throw UnknownName(name);
  }

  [[nodiscard]] Message describe_backwards(u64 from, u64 to) const {
    if (collection_->content() != Content::dna) return "ends before it starts";
    return message(
        "ends before it starts; write {}-{} with {} for the reverse strand, or give {} to cross the origin",
        to, from, option("reverse", true), option("circular", true));
  }

  [[noreturn]] void refuse(const Message& fault) const {
    collection_->refuse(message("region '{}' {}", text_, fault));
  }

  const Collection* collection_;
  std::string_view text_;
  const Circles* circles_;
  const NoticeHandler* on_notice_;
};

}  // namespace

Region parse_region(const Collection& collection, std::string_view text, const Circles& circles,
                    const NoticeHandler& on_notice) {
  return RegionParser(collection, text, circles, on_notice).parse();
}

u64 furthest_end(const Collection& collection, u64 record, u64 start, const Circles& circles) {
  const u64 length = collection.length(record);
  constexpr u64 least_reach = u64{1} << 20;
  const bool goes_round = !circles.empty() && start < length && circles.contains(collection.name(record));
  return goes_round ? std::max(2 * length, least_reach) : length;
}

}  // namespace detail

Region Index::region(std::string_view text, const NoticeHandler& on_notice) const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::region, text, on_notice);
  try {
    return parse_region(*collection_, text, {}, on_notice);
  } catch (const detail::UnknownName& unknown) {
    collection_->refuse(unknown.describe(*collection_));
  }
}

}  // namespace psidx
