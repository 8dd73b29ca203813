// From positions to rows and bytes: short walks left, each from a sample or from a string's end.

#include "index/csa/line_steps.hpp"
#include "index/csa/unpacked_psi.hpp"

namespace psidx::detail {
namespace {

/// Walks left, a few hundred side by side. `visit(target, offset, row, symbol)` sees each step, with the
/// position's offset in the stretch; on the way to the stretch's end, the offset is that of its last
/// position. With a table, what it sees of a row is the table's cursor.
template <class Target, class Visit>
class LeftWalks {
 public:
  static constexpr u64 capacity = 512;

  LeftWalks(const Csa& csa, Visit visit, const UnpackedPsi* unpacked)
      : csa_(&csa), unpacked_(unpacked), visit_(visit) {}

  /// Walks over `stretch`, from the nearest known row at or past its end, in the string numbered `string`.
  /// If that row is the stretch's first already, it is visited, with no symbol.
  void add(Target target, Range stretch, u64 string) {
    const Samples::Sample sample = csa_->samples().next(stretch.end);
    const u64 string_end = std::max(csa_->string(string).end, stretch.end);
    const u64 start = std::min(sample.position, string_end);
    const Walk walk{string, target, start - stretch.begin, stretch.size() - 1};
    if (start == string_end) return begin(walk);
    waiting_[waiting_count_] = walk;
    samples_[waiting_count_] = sample.number;
    if (++waiting_count_ == waiting_.size()) begin_waiting();
  }
  /// Walks over the `size` positions before that of `row`.
  void add_before(Target target, Row row, u64 size) { begin({row, target, size, size - 1}); }

  void finish() {
    begin_waiting();
    while (!walks_.empty()) step();
  }

 private:
  struct Walk {
    Row row;
    Target target;
    u64 offset;
    u64 last_offset;
  };

  void begin_waiting() {
    const auto rows = std::span(samples_).first(std::exchange(waiting_count_, 0));
    csa_->samples().find_rows(rows);
    for (u64 i = 0; i < rows.size(); ++i) {
      waiting_[i].row = rows[i];
      begin(waiting_[i]);
    }
  }

  void begin(Walk walk) {
    walk.row = std::min(walk.row, csa_->size() - 1);
    if (unpacked_ != nullptr)
      unpacked_->visit([&](const auto& table) { walk.row = table.cursor_of(walk.row); });
    if (walk.offset == 0) return visit_(walk.target, 0, walk.row, terminator);
    while (walks_.full()) step();
    walks_.add(walk);
  }

  /// Notes a step that has reached `row`, and tells whether there are more.
  PSIDX_INLINE static bool arrive(const Visit& visit, Walk& walk, Row row, Symbol passed) {
    const u64 offset = --walk.offset;
    walk.row = row;
    visit(walk.target, std::min(offset, walk.last_offset), row, passed);
    return offset != 0;
  }

  template <class Table>
  void step_in(const Table& table) {
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      const Visit visit = visit_;
      walks_.take_round([&](const Walk& walk) PSIDX_INLINE { return table.at(walk.row); },
                        [&](Walk& walk, const auto& /*bytes*/) PSIDX_INLINE {
                          u64 cursor = walk.row;
                          const Symbol passed = table.step(cursor);
                          return arrive(visit, walk, cursor, passed);
                        },
                        [](const Walk& /*walk*/) {});
    });
  }

  void step() {
    if (unpacked_ != nullptr) return unpacked_->visit([this](const auto& table) { this->step_in(table); });
    u64 count = 0;
    const auto set_aside = [&](const Walk& walk) PSIDX_INLINE {
      unmoved_[count] = walk;
      count += u64{walk.offset != 0};
    };
    const bool has_stepped = with_line_steps(csa_->psi(), [&](const auto& layout) PSIDX_INLINE {
      const Visit visit = visit_;
      walks_.take_round([&](const Walk& walk) PSIDX_INLINE { return layout.at(walk.row); },
                        [&](Walk& walk, const auto& cursor) PSIDX_INLINE {
                          Row row = 0;
                          Symbol passed = 0;
                          return layout.invert_in_line(cursor, row, passed) &&
                                 arrive(visit, walk, row, passed);
                        },
                        set_aside);
    });
    const std::span<Walk> unmoved = has_stepped ? std::span(unmoved_).first(count) : walks_.take_all();
    if (unmoved.empty()) return;
    std::ranges::transform(unmoved, rows_.begin(), &Walk::row);
    csa_->step_left(std::span(rows_).first(unmoved.size()), std::span(passed_).first(unmoved.size()));
    for (u64 i = 0; i < unmoved.size(); ++i) {
      Walk walk = unmoved[i];
      if (arrive(visit_, walk, rows_[i], passed_[i])) walks_.add(walk);
    }
  }

  const Csa* csa_;
  const UnpackedPsi* unpacked_;
  Visit visit_;
  Rounds<Walk, capacity> walks_;
  std::array<Walk, capacity> unmoved_;
  std::array<Row, capacity> rows_;
  std::array<Symbol, capacity> passed_;

  /// Walks whose samples are still to be looked up, which is a batch of its own.
  u64 waiting_count_ = 0;
  std::array<Walk, 128> waiting_;
  std::array<u64, 128> samples_;
};

/// Replaces each position by that of a row above its own that is nearer to a sample, if φ soon leads to one.
/// Returns how many rows above.
std::vector<u32> climb_towards_samples(const Csa& csa, std::span<u64> positions) {
  const Samples& samples = csa.samples();
  const Phi& phi = *csa.phi();
  const u64 spacing = samples.spacing();
  const u64 reach = samples.reach();
  std::vector<u32> climbed(positions.size());
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    for (u64 i = 0; i < positions.size(); ++i) {
      u64 position = std::min(positions[i], csa.size() - 1);
      u64 shortest = samples.next(position).position - position;
      if (shortest > reach) shortest = std::min(shortest, csa.string(csa.string_at(position)).end - position);
      for (u32 rows = 1; shortest > reach && rows <= 4 * reach; ++rows) {
        position = phi.above<Isa>(position);
        if (position == Phi::unknown) break;
        if (const u64 walk = spacing - 1 - (position + spacing - 1) % spacing; walk < shortest) {
          shortest = walk;
          positions[i] = position;
          climbed[i] = rows;
        }
      }
    }
  });
  return climbed;
}

/// The same pieces, each with the row at its end.
std::vector<Csa::Piece> with_rows_after(const Csa& csa, std::span<const Csa::Piece> pieces) {
  const auto lacks_row = [](const Csa::Piece& piece) { return !piece.row_after && !piece.stretch.empty(); };
  std::vector<u64> ends;
  for (const Csa::Piece& piece : pieces) {
    if (lacks_row(piece)) ends.push_back(piece.stretch.end);
  }
  csa.rows_at(ends);
  std::vector<Csa::Piece> completed(pieces.begin(), pieces.end());
  const Row* next = ends.data();
  for (Csa::Piece& piece : completed) {
    if (lacks_row(piece)) piece.row_after = *next++;
  }
  return completed;
}

/// Cuts the pieces into walks. The target of each is where its first byte goes.
template <class Visit>
void walk_pieces(const Csa& csa, const UnpackedPsi* unpacked, std::span<const Csa::Piece> pieces,
                 Visit visit) {
  // Sparse samples are too far apart to walk from the next one.
  std::vector<Csa::Piece> completed;
  if (csa.phi() != nullptr) {
    completed = with_rows_after(csa, pieces);
    pieces = completed;
  }
  LeftWalks<char*, Visit> walks(csa, visit, unpacked);
  // Each walk pays for looking up its sample, so there are no more than it takes to keep the lanes busy.
  u64 total = 0;
  for (const Csa::Piece& piece : pieces) total += piece.stretch.size();
  const u64 spacing = csa.samples().spacing();
  const u64 longest = spacing * (total / (decltype(walks)::capacity * spacing) + 1);
  for (auto [stretch, out, row_after] : pieces) {
    if (stretch.empty()) continue;
    const u64 string = row_after && stretch.size() <= longest ? 0 : csa.string_at(stretch.begin);
    while (!stretch.empty()) {
      if (row_after && stretch.size() <= longest) {
        walks.add_before(out, *row_after, stretch.size());
        break;
      }
      const u64 size = std::min(stretch.size(), longest - stretch.begin % spacing);
      walks.add(out, {stretch.begin, stretch.begin + size}, string);
      out += size;
      stretch.begin += size;
    }
  }
  walks.finish();
}

}  // namespace

void Csa::rows_at(std::span<u64> positions) const {
  if (size() == 0) return;
  const std::vector<u32> climbed = phi_ ? climb_towards_samples(*this, positions) : std::vector<u32>();
  const auto note_row = [](u64* place, u64 /*offset*/, Row row, Symbol /*symbol*/)
                            PSIDX_INLINE { *place = row; };
  const std::shared_ptr<const UnpackedPsi> held = unpacked_.get();
  LeftWalks<u64*, decltype(note_row)> walks(*this, note_row, held.get());
  for (u64& place : positions) {
    const u64 position = std::min(place, size() - 1);
    walks.add(&place, {position, position}, string_at(position));
  }
  walks.finish();
  if (held) held->turn_into_rows(positions);
  for (u64 i = 0; i < climbed.size(); ++i) positions[i] = std::min(positions[i] + climbed[i], size() - 1);
}

void Csa::extract(std::span<const Piece> pieces) const {
  if (size() == 0) return;
  const auto write_byte =
      [bytes = alphabet_.bytes_of_symbols()](char* out, u64 offset, Row /*row*/, Symbol symbol)
          PSIDX_INLINE { out[offset] = bytes[symbol]; };
  walk_pieces(*this, unpacked_.get().get(), pieces, write_byte);
}

void Csa::walk_text(u64 first, std::span<char> bytes, std::span<Row> rows) const {
  if (size() == 0) return;
  const u64 end = first + bytes.size();
  std::vector<Piece> pieces;
  for (u64 index = string_at(first), next = first; next < end; ++index) {
    pieces.push_back({{next, std::clamp(string(index).end, next, end)}, &bytes[next - first]});
    next = pieces.back().stretch.end + 1;
    if (next > end) break;
    bytes[next - 1 - first] = 0;
    rows[next - 1 - first] = std::min(index, size() - 1);
  }
  const auto write_both = [spelling = alphabet_.bytes_of_symbols(), first_byte = bytes.data(),
                           first_row = rows.data()](char* out, u64 offset, Row row, Symbol symbol)
                              PSIDX_INLINE {
                                out[offset] = spelling[symbol];
                                first_row[out + offset - first_byte] = row;
                              };
  const std::shared_ptr<const UnpackedPsi> held = unpacked_.get();
  walk_pieces(*this, held.get(), pieces, write_both);
  if (!held) return;
  for (const Piece& piece : pieces)
    held->turn_into_rows(rows.subspan(piece.stretch.begin - first, piece.stretch.size()));
}

void Csa::extract(std::span<const Range> stretches, std::span<char> out) const {
  std::vector<Piece> pieces;
  pieces.reserve(stretches.size());
  for (const Range stretch : stretches) {
    pieces.push_back({stretch, out.data()});
    out = out.subspan(stretch.size());
  }
  extract(pieces);
}

}  // namespace psidx::detail
