#include "queries/sam/sam_rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "queries/sam/alignment.hpp"

namespace psidx::detail {
namespace {

constexpr unsigned unmapped_flag = 4;
constexpr unsigned reverse_flag = 16;
constexpr unsigned secondary_flag = 256;
constexpr unsigned supplementary_flag = 2048;
/// SAM's value for a mapping quality that has not been estimated.
constexpr unsigned unknown_quality = 255;
constexpr u64 most_waiting_hits = 1024;

u64 count_but(std::string_view columns, char left_out) {
  return columns.size() - static_cast<u64>(std::ranges::count(columns, left_out));
}

/// How many of the columns it takes to pass `room` bases of the record.
u64 columns_within(std::string_view columns, u64 room) {
  u64 count = 0;
  for (; count < columns.size() && (room > 0 || columns[count] == 'I'); ++count)
    room -= columns[count] == 'I' ? 0 : 1;
  return count;
}

}  // namespace

void SamRows::add(AlignedHit hit) {
  if (waiting_.empty() || hit.hit.mismatches < waiting_[best_].hit.mismatches) {
    best_ = waiting_.size();
    is_tied_ = false;
  } else if (hit.hit.mismatches == waiting_[best_].hit.mismatches) {
    is_tied_ = true;
  }
  waiting_.push_back(std::move(hit));
  if (waiting_.size() == most_waiting_hits) write_secondaries();
}

void SamRows::finish() {
  if (waiting_.empty()) return write_row(unmapped_flag, "*\t0\t0\t*", "");
  const bool has_rival = is_tied_ || waiting_[best_].hit.mismatches >= read_.rivalled_from;
  write(waiting_[best_], 0, has_rival ? 0 : unknown_quality);
  write_secondaries();
  waiting_.clear();
}

/// Leaves only the best hit waiting.
void SamRows::write_secondaries() {
  for (u64 i = 0; i < waiting_.size(); ++i) {
    if (i != best_) write(waiting_[i], secondary_flag, 0);
  }
  std::swap(waiting_[0], waiting_[std::exchange(best_, 0)]);
  waiting_.resize(1);
}

/// A hit across the origin of a circle is cut there, since most tools take no row that runs past its record.
void SamRows::write(const AlignedHit& aligned, unsigned flags, unsigned quality) {
  const Hit& hit = aligned.hit;
  const std::string_view bases = read_.bases[hit.strand == '-' ? 1 : 0];
  if (hit.strand == '-') flags |= reverse_flag;
  const u64 length = has_circles_ ? index_.length(hit.record) : hit.end;
  u64 start = hit.start;
  u64 bases_done = 0;
  u64 text_done = 0;
  for (std::string_view rest = aligned.columns; !rest.empty(); start = 0) {
    const std::string_view columns = rest.substr(0, columns_within(rest, length - start));
    rest.remove_prefix(columns.size());
    const u64 distance = aligned.text.empty()
                             ? hit.mismatches
                             : sam_distance(columns, bases.substr(bases_done),
                                            std::string_view(aligned.text).substr(text_done));
    std::string place = fmt::format("{}\t{}\t{}\t", names_->of_record(hit.record), start + 1, quality);
    if (bases_done > 0) place += std::to_string(bases_done) + 'S';
    append_cigar(place, columns);
    bases_done += count_but(columns, 'D');
    text_done += count_but(columns, 'I');
    if (bases_done < bases.size()) place += std::to_string(bases.size() - bases_done) + 'S';
    write_row(flags, place, "\tNM:i:" + std::to_string(distance));
    flags |= supplementary_flag;
  }
}

void SamRows::write_row(unsigned flags, std::string_view place, std::string_view tags) {
  const auto or_star = [](std::string_view field) { return field.empty() ? "*" : field; };
  const u64 strand = (flags & reverse_flag) != 0 ? 1 : 0;
  text_.append(read_.name)
      .append("\t")
      .append(std::to_string(flags))
      .append("\t")
      .append(place)
      .append("\t*\t0\t0\t");
  text_.append(or_star(read_.bases[strand]))
      .append("\t")
      .append(or_star(read_.qualities[strand]))
      .append(tags)
      .append("\n");
}

}  // namespace psidx::detail
