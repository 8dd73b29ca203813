#include "queries/windows/window_text.hpp"

#include <string>

#include "base/format_message.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

void check_window_options(u64 length, std::string_view length_name, Strand strand) {
  if (length == 0)
    throw ArgumentError(
        message("give {}, the length of a window: 1 or more", option(std::string(length_name))));
  if (strand == Strand::reverse) {
    throw ArgumentError(
        message("windows are sought on both strands, or with {} on that alone", option("strand", "forward")));
  }
}

const Shard& only_shard(const Collection& collection, std::string_view question) {
  if (collection.members().size() > 1) {
    collection.refuse(
        message("has {} shards, and {} needs all the text in one file; join them with 'psidx merge'",
                collection.members().size(), question));
  }
  return collection.members().front().shard;
}

bool has_windows(const Shard& shard, u64 length) {
  if (length > shard.symbol_count()) return false;
  for (u64 record = 0; record < shard.record_count(); ++record) {
    if (shard.csa.string(record).size() >= length) return true;
  }
  return false;
}

}  // namespace psidx::detail
