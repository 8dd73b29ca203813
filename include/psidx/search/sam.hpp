#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "psidx/index/index.hpp"

namespace psidx {

/// Locates reads, and writes their hits as SAM.
///
///     SamWriter sam(index, {.edits = 2}, [](std::string_view text) { std::cout << text; });
///     sam.write(names, reads);
///
/// Each read gets one primary row: a hit with the fewest differences, or a row that says that it has none.
/// Its MAPQ is 0 if the read has another hit as good, even one that `max_hits` leaves out.
class SamWriter {
 public:
  using Strings = std::span<const std::string_view>;
  /// Gets whole lines, in order.
  using TextHandler = std::function<void(std::string_view)>;

  /// Writes the header. `on_rename` hears of the first record, and the first read, whose name SAM does not
  /// allow, and which is therefore mended. Throws ArgumentError for an index that is not DNA, for a PAM, and
  /// for context.
  SamWriter(const Index& index, const SearchOptions& options, TextHandler handler,
            NoticeHandler on_rename = {});
  SamWriter(SamWriter&&) noexcept;
  SamWriter& operator=(SamWriter&&) noexcept;
  ~SamWriter();

  /// There is a name for each read, and a quality for each or none. A quality that does not fit its read is
  /// left out. Returns how many reads have more than `max_hits`.
  std::uint64_t write(Strings names, Strings reads, Strings qualities = {});
  /// The same, for reads that are located already: `hits` are all that `Index::locate_many` gave for them.
  void write(Strings names, Strings reads, Strings qualities, std::span<const Hit> hits);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace psidx
