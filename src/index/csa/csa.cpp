#include "index/csa/csa.hpp"

#include "index/csa/unpacked_psi.hpp"

namespace psidx::detail {

Csa::Csa(Alphabet alphabet, StrictRuns psi, Samples samples, std::span<const u64> ends,
         PackedInts strings_by_start, Profile profile)
    : alphabet_(std::move(alphabet)),
      psi_(std::move(psi)),
      samples_(std::move(samples)),
      strings_by_start_(std::move(strings_by_start)),
      grams_(alphabet_, psi_, most_grams(profile, size(), stored_bytes(psi_))) {
  SparseSet::Builder builder(size(), ends.size());
  for (const u64 end : ends) builder.push_back(end);
  ends_ = std::move(builder).finish();
  list_few_ends();
}

void Csa::replace_samples(Samples samples, Phi phi) {
  samples_ = std::move(samples);
  phi_ = std::move(phi);
  list_few_ends();
}

void Csa::list_few_ends() {
  // In near copies, nearly every hit lies in another string than the one before.
  const u64 few = phi_ ? 32768 : 1024;
  Buffer<u64> ends(string_count() <= few ? string_count() : 0);
  for (u64 index = 0; index < ends.size(); ++index) ends[index] = ends_[index];
  few_ends_ = Array<u64>(std::move(ends));
}

Range Csa::string(u64 index) const {
  if (index >= string_count()) return {};
  const auto end_of = [&](u64 string) { return few_ends_.empty() ? ends_[string] : few_ends_[string]; };
  const u64 end = std::min(end_of(index), size() - 1);
  return {index == 0 ? 0 : std::min(end_of(index - 1) + 1, end), end};
}

u64 Csa::string_at(u64 position) const {
  if (string_count() > few_ends_.size())
    return std::min(ends_.rank(std::min(position, size())), string_count() - 1);
  u64 index = 0;
  for (u64 left = few_ends_.size(); left > 1; left -= left / 2)
    index += choose(few_ends_[index + left / 2 - 1] < position, left / 2, 0);
  return index;
}

void Csa::find(std::span<const std::string_view> patterns, std::span<RowRange> rows) const {
  const RowRange all{0, size()};
  std::vector<std::string_view> unread(patterns.begin(), patterns.end());
  pipeline(
      patterns.size(),
      [&](u64 i) {
        const u64 entry = grams_.entry(patterns[i]);
        grams_.prefetch(entry);
        return entry;
      },
      [&](u64 i, u64 entry) {
        rows[i] = all;
        if (entry == GramTable::no_entry) return;
        const RowRange stored = grams_.rows(entry);
        rows[i].end = std::min(stored.end, rows[i].end);
        rows[i].begin = std::min(stored.begin, rows[i].end);
        unread[i].remove_suffix(grams_.length());
      });
  psi_.backward_search(rows.first(patterns.size()), unread, alphabet_.symbols());
}

void Csa::step_left(std::span<Row> rows, std::span<Symbol> passed) const {
  if (const std::shared_ptr<const UnpackedPsi> table = unpacked_.get()) return table->invert(rows, passed);
  psi_.invert(rows, passed);
}

void Csa::successors(std::span<Row> rows) const {
  // Terminators are in text order, not in the order of what follows them, so Ψ is stored for other rows only.
  std::vector<u64> at_ends;
  std::vector<u64> next_starts;
  for (u64 i = 0; i < rows.size(); ++i) {
    if (rows[i] >= string_count()) continue;
    at_ends.push_back(i);
    next_starts.push_back(string((rows[i] + 1) % string_count()).begin);
  }
  std::vector<Symbol> passed(rows.size());
  step_right(rows, passed);
  rows_at(next_starts);
  for (u64 i = 0; i < at_ends.size(); ++i) rows[at_ends[i]] = next_starts[i];
}

void Csa::predecessors(std::span<Row> rows) const {
  std::vector<Symbol> passed(rows.size());
  step_left(rows, passed);
  for (u64 i = 0; i < rows.size(); ++i) {
    if (passed[i] != terminator || string_count() == 0) continue;
    rows[i] = (strings_by_start_[rows[i]] + string_count() - 1) % string_count();
  }
}

void Csa::fields(Archive& archive) {
  archive.field("alphabet", alphabet_);
  archive.field("psi", psi_);
  archive.field("samples", samples_);
  archive.field("phi", phi_);
  archive.field("ends", ends_);
  archive.field("strings_by_start", strings_by_start_);
  archive.field("grams", grams_);
  archive.require(psi_.run_count() == alphabet_.size(), "has not one run for each symbol");
  archive.require(psi_.run(terminator).size() == string_count() && (string_count() > 0 || size() == 0),
                  "has not one terminator for each string");
  archive.require(samples_.row_count() == size() && (!phi_ || phi_->size() == size()),
                  "has samples of another text");
  archive.require(phi_.has_value() == (samples_.sparse() != nullptr), "has samples of two kinds");
  list_few_ends();
}

}  // namespace psidx::detail
