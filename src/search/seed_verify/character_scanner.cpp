#include <algorithm>
#include <string>
#include <utility>

#include "base/unicode.hpp"
#include "io/stream/characters.hpp"
#include "search/seed_verify/site_scanner.hpp"

namespace psidx::detail {
namespace {

class CharacterScanner final : public SiteScanner {
 public:
  explicit CharacterScanner(std::unique_ptr<SiteScanner> of_bytes) : of_bytes_(std::move(of_bytes)) {}

  void aim(const StrandProbe& probe) override { of_bytes_->aim(probe); }

  void scan(std::string_view text, u64 start_count, std::vector<Site>& sites) override {
    if (count_ascii(text) == text.size()) return of_bytes_->scan(text, start_count, sites);
    first_bytes_.clear();
    offsets_.clear();
    for (u64 offset = 0; offset < text.size(); offset += first_character(text.substr(offset)).size) {
      first_bytes_ += text[offset];
      offsets_.push_back(offset);
    }
    const auto starts = static_cast<u64>(std::ranges::lower_bound(offsets_, start_count) - offsets_.begin());
    offsets_.push_back(text.size());
    const u64 earlier = sites.size();
    of_bytes_->scan(first_bytes_, starts, sites);
    for (Site& site : std::span(sites).subspan(earlier)) {
      site.length = offsets_[site.start + site.length] - offsets_[site.start];
      site.start = offsets_[site.start];
    }
  }

  [[nodiscard]] u64 rivalry() const override { return max_character_size * of_bytes_->rivalry(); }
  [[nodiscard]] u64 influence() const override { return max_character_size * of_bytes_->influence(); }
  [[nodiscard]] u64 lead() const override { return max_character_size - 1; }

 private:
  std::unique_ptr<SiteScanner> of_bytes_;
  std::string first_bytes_;
  std::vector<u64> offsets_;
};

}  // namespace

std::unique_ptr<SiteScanner> character_scanner(std::unique_ptr<SiteScanner> of_bytes) {
  return std::make_unique<CharacterScanner>(std::move(of_bytes));
}

}  // namespace psidx::detail
