#include "service/rows.hpp"

#include <numeric>
#include <utility>

#include "service/packing.hpp"

namespace psidx::service {

Column letter_column(std::string name) {
  const auto text_of = [](std::uint64_t letter) { return std::string(1, static_cast<char>(letter)); };
  return {std::move(name), Column::Type::letter, text_of, 16};
}

bool Rows::is_full() const {
  constexpr std::size_t most_rows = 1024;
  constexpr std::size_t most_bytes = std::size_t{64} << 10;
  return size() >= most_rows ||
         std::ranges::any_of(columns_, [](const Cells& cells) { return cells.bytes.size() >= most_bytes; });
}

void Rows::clear() {
  for (Cells& cells : columns_) {
    cells.numbers.clear();
    cells.bytes.clear();
  }
}

void Rows::append(const Rows& more) {
  if (more.empty()) return;
  for (std::size_t column = 0; column < more.columns_.size(); ++column) {
    const Cells& from = more[column];
    Cells& to = (*this)[column];
    const auto added = to.numbers.insert(to.numbers.end(), from.numbers.begin(), from.numbers.end());
    if (!from.holds_strings) continue;
    for (std::uint64_t& end : std::span(added, to.numbers.end())) end += to.bytes.size();
    to.bytes += from.bytes;
    to.holds_strings = true;
  }
}

Rows Rows::select(std::span<const std::size_t> places) const {
  Rows selected;
  for (const Cells& cells : columns_) {
    if (cells.holds_strings) {
      selected.add_columns(places, [&](std::size_t row) { return cells.text(row); });
    } else {
      selected.add_columns(places, [&](std::size_t row) { return cells.numbers[row]; });
    }
  }
  return selected;
}

void Rows::sort_by(std::size_t column) {
  const std::vector<std::uint64_t>& keys = (*this)[column].numbers;
  if (std::ranges::is_sorted(keys)) return;
  std::vector<std::size_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t row) { return keys[row]; });
  *this = select(order);
}

void Rows::pack(Packer& packer) const {
  packer.number(columns_.size());
  for (const Cells& cells : columns_)
    packer.numbers(cells.numbers).text(cells.bytes).number(cells.holds_strings ? 1 : 0);
}

Rows Rows::unpack(Unpacker& unpacker) {
  Rows rows;
  for (std::uint64_t left = unpacker.number(); left > 0; --left)
    rows.columns_.push_back({unpacker.numbers(), std::string(unpacker.text()), unpacker.number() != 0});
  return rows;
}

Rows count_rows(std::vector<std::uint64_t> counts) {
  Rows rows;
  std::vector<std::uint64_t>& places = rows[0].numbers;
  places.resize(counts.size());
  std::iota(places.begin(), places.end(), 0);
  rows[1].numbers = std::move(counts);
  return rows;
}

}  // namespace psidx::service
