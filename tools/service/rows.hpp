/// The results of a query: typed columns, and batches of rows that are stored by column.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstdint>
#include <functional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace psidx::service {

class Packer;
class Unpacker;

struct Column {
  enum class Type : std::uint8_t {
    number,
    share,  ///< A real number, which is printed to three places.
    boolean,
    text,
    context,  ///< Text that may be empty, and is then printed as a dot.
    spans,    ///< A list of pairs of a start and an end.
    pattern,  ///< A place in the batch, which is shown by its label.
    record,   ///< A record's number, which is shown by its name.
    letter,
    lookup,  ///< A text that is fetched by a number, such as the record's, and only for rows that are shown.
    /// A row of a matrix, as a list of those of its entries that are not 0.
    counts,
    shares,
  };

  std::string name;
  Type type = Type::number;
  /// How a number is shown, if not by its digits. Adapters keep its answers, so it may be slow.
  std::function<std::string(std::uint64_t)> text_of = {};
  /// About how many numbers `text_of` may be asked for.
  std::uint64_t distinct = 256;
  /// For a matrix: how many columns it has, and their names.
  std::uint64_t width = 0;
  std::function<std::string(std::uint64_t)> heading_of = {};
  /// The parameter `show` added it, so its name is the user's.
  bool is_shown = false;

  bool is_matrix() const { return type == Type::counts || type == Type::shares; }
};
using Columns = std::vector<Column>;

Column letter_column(std::string name);

struct Span {
  std::uint64_t start;
  std::uint64_t end;
};

struct SparseEntry {
  std::uint64_t place;
  /// As `Cells::numbers` would hold it.
  std::uint64_t value;
};

/// One column of a batch of rows. Its cells are all numbers, or all strings of bytes.
struct Cells {
  /// For strings, where each ends in `bytes`.
  std::vector<std::uint64_t> numbers;
  std::string bytes;
  bool holds_strings = false;

  template <std::integral Number>
  void push(Number number) {
    numbers.push_back(static_cast<std::uint64_t>(number));
  }
  void push(double share) { push(std::bit_cast<std::uint64_t>(share)); }
  void push(std::string_view text) {
    holds_strings = true;
    push(bytes.append(text).size());
  }
  void push(std::span<const Span> spans) { push(bytes_in(spans)); }
  void push(std::span<const SparseEntry> entries) { push(bytes_in(entries)); }

  std::string_view text(std::size_t row) const {
    return {bytes.data() + (row == 0 ? 0 : numbers[row - 1]), bytes.data() + numbers[row]};
  }
  double share(std::size_t row) const { return std::bit_cast<double>(numbers[row]); }
  /// For spans or entries. Replaces what `items` held.
  template <class Item>
  void read_list(std::size_t row, std::vector<Item>& items) const {
    const std::string_view cell = text(row);
    items.resize(cell.size() / sizeof(Item));
    cell.copy(reinterpret_cast<char*>(items.data()), cell.size());
  }

 private:
  template <class Item>
  static std::string_view bytes_in(std::span<const Item> items) {
    return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
  }
};

/// Columns past those that the query declares are not shown.
class Rows {
 public:
  /// Adds a column for each of `fields`: a member of the items, or a function of them.
  template <std::ranges::sized_range Items, class... Fields>
  Rows& add_columns(const Items& items, Fields... fields) {
    (add_column(items, fields), ...);
    return *this;
  }

  /// The inverse: an item for each row, whose `members` come from the first columns.
  template <class Item, std::integral... Members>
  std::vector<Item> items(Members Item::*... members) const {
    std::vector<Item> all(size());
    for (std::size_t row = 0; row < all.size(); ++row) {
      const Cells* cells = columns_.data();
      ((all[row].*members = static_cast<Members>((cells++)->numbers[row])), ...);
    }
    return all;
  }

  /// Adds a row, or its first cells.
  template <class... Values>
  void push(const Values&... values) {
    std::size_t column = 0;
    ((*this)[column++].push(values), ...);
  }

  /// Makes the column if it is new.
  Cells& operator[](std::size_t column) {
    if (column >= columns_.size()) columns_.resize(column + 1);
    return columns_[column];
  }
  const Cells& operator[](std::size_t column) const { return columns_[column]; }

  std::size_t size() const { return columns_.empty() ? 0 : columns_.front().numbers.size(); }
  bool empty() const { return size() == 0; }
  /// Whether rows that are pushed one by one are now worth handing on.
  bool is_full() const;
  /// Keeps the memory.
  void clear();

  void append(const Rows& more);
  /// The rows at these places, in this order.
  Rows select(std::span<const std::size_t> places) const;
  /// Stably, by a column of numbers.
  void sort_by(std::size_t column);

  void pack(Packer& packer) const;
  static Rows unpack(Unpacker& unpacker);

 private:
  template <class Items, class Field>
  void add_column(const Items& items, Field field) {
    Cells& cells = columns_.emplace_back();
    if constexpr (std::integral<std::remove_cvref_t<decltype(std::invoke(field, *items.begin()))>>) {
      cells.numbers.resize(items.size());
      std::ranges::transform(items, cells.numbers.begin(), field);
    } else {
      cells.numbers.reserve(items.size());
      for (const auto& item : items) cells.push(std::invoke(field, item));
    }
  }

  std::vector<Cells> columns_;
};

/// The columns pattern and count, for a count of each pattern of a batch.
Rows count_rows(std::vector<std::uint64_t> counts);

}  // namespace psidx::service
