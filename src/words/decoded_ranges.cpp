#include "words/decoded_ranges.hpp"

#include "words/style.hpp"

namespace psidx::detail {
namespace {

/// What has to be decoded for a hit: positions in the text, and then tokens of the decoded ranges.
struct HitTokens {
  /// The last token, up to `match`, whose offset is known: a sampled one, or the first of the record.
  u64 anchor = 0;
  u64 left = 0;
  u64 match = 0;
  u64 right = 0;
  u64 end = 0;
};

HitTokens tokens_around(u64 position, u64 length, Range record, const PhraseOptions& options) {
  const u64 right = std::min(position + length, record.end + 1);
  const u64 before = options.with_text ? std::min(options.words_before, position - record.begin) : 0;
  const u64 after = options.with_text ? std::min(options.words_after, record.end + 1 - right) : 0;
  return {std::max(position - position % WordText::offset_step, record.begin), position - before, position,
          right, right + after};
}

}  // namespace

void DecodedRanges::read(const WordText& source, std::span<const Range> ranges) {
  words_.read(source.words(), ranges);
  styles_.read(source.styles(), ranges);
  word_bytes_.resize(size());
  text_.clear();
  for (u64 token = 0; token < size(); ++token) {
    const u64 start = text_.size();
    const u64 separator_length = append_styled(words_[token], styles_[token], text_);
    word_bytes_[token] = {start + separator_length, text_.size()};
  }
}

std::vector<PhraseHit> describe_hits(const WordText& text, std::span<const u64> positions, u64 length,
                                     const PhraseOptions& options, DecodedRanges& decoded) {
  const std::vector<WordRecord> records = text.records_at(positions);
  std::vector<PhraseHit> hits(positions.size());
  std::vector<HitTokens> tokens(positions.size());
  std::vector<Range> ranges;
  u64 token_count = 0;
  for (u64 i = 0; i < hits.size(); ++i) {
    const Range record = records[i].words;
    HitTokens& own = tokens[i] = tokens_around(positions[i], length, record, options);
    hits[i].position = {records[i].number, positions[i] - record.begin};
    hits[i].start = own.anchor == record.begin ? 0 : text.offset_at(own.anchor);

    // Hits that are close share a range.
    const u64 first = std::min(own.anchor, own.left);
    if (ranges.empty() || first < ranges.back().begin || first > ranges.back().end)
      ranges.push_back({first, first});
    const u64 end = std::max(ranges.back().end, own.end);
    token_count += end - std::exchange(ranges.back().end, end);
    for (u64* token : {&own.anchor, &own.left, &own.match, &own.right, &own.end}) *token -= end - token_count;
  }
  decoded.read(text, ranges);

  for (u64 i = 0; i < hits.size(); ++i) {
    PhraseHit& hit = hits[i];
    const HitTokens& own = tokens[i];
    const Range match{decoded.word_start(own.match), decoded.word_end(own.right - 1)};
    hit.start += match.begin - decoded.token_start(own.anchor);
    hit.end = hit.start + match.size();
    if (!options.with_text) continue;
    const bool runs_out = hit.position.word < options.words_before;
    hit.left =
        decoded.text(runs_out ? decoded.token_start(own.left) : decoded.word_start(own.left), match.begin);
    hit.match = decoded.text(match.begin, match.end);
    hit.right = decoded.text(match.end, decoded.word_end(own.end - 1));
  }
  return hits;
}

}  // namespace psidx::detail
