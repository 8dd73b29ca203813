#pragma once

/// Dividing a text into phrases by its content, so that what repeats gives the same phrases each time.
///
/// A trigger is a stretch of `trigger_size` bytes whose hash is small. A phrase runs from the start of a
/// trigger, or of a string, to the end of the next trigger, so neighbours overlap by one. The last phrase of
/// a string runs to its terminator instead, and is called final.

#include <optional>

#include "base/progress_meter.hpp"
#include "build/parts/text_spool.hpp"

namespace psidx::detail {

inline constexpr u64 trigger_size = 12;

struct ParseSize {
  /// The distinct phrases, and their bytes.
  u64 distinct = 0;
  u64 dictionary_bytes = 0;
  /// The phrases of the text.
  u64 phrases = 0;
};

/// Whether a parse that has come to this size is still worth having.
using ParseTest = std::function<bool(const ParseSize&)>;

struct Parse {
  [[nodiscard]] ParseSize size() const { return {is_final.size(), bytes.size(), sequence.size()}; }
  [[nodiscard]] std::string_view phrase(u32 number) const {
    return {bytes.data() + starts[number], starts[number + 1] - starts[number]};
  }

  /// The distinct phrases end to end; where each starts, and the last ends; and which are final.
  Buffer<char> bytes;
  Buffer<u64> starts{1};
  Buffer<bool> is_final;
  /// The text, as their numbers.
  Buffer<u32> sequence;
};

/// Both go through all that the spool holds, with a trigger every `phrase_length` bytes or so, and give up as
/// soon as `is_worthwhile` fails. Both advance `progress` by `cost::scanning` a position.
///
/// The estimate keeps only a sample of the phrases' hashes, so it takes a few megabytes at most.
std::optional<ParseSize> estimate_parse(const TextSpool& text, u64 phrase_length,
                                        const ParseTest& is_worthwhile, ProgressMeter& progress);
std::optional<Parse> parse_text(const TextSpool& text, u64 phrase_length, const ParseTest& is_worthwhile,
                                ProgressMeter& progress);

}  // namespace psidx::detail
