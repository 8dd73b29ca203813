/// What crosses between Python and the library: text, columns, warnings and interrupts.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "psidx/error.hpp"
#include "psidx/index/index.hpp"

namespace psidx::python {

namespace nb = nanobind;
using Numbers = std::vector<std::uint64_t>;

/// The bytes of each `str` or `bytes` of an iterable, kept alive for use without the GIL.
class Texts {
 public:
  explicit Texts(nb::handle iterable);
  static Texts one(nb::handle text) { return Texts(nb::make_tuple(text)); }
  /// One string, or an iterable of them.
  static Texts one_or_more(nb::handle texts);

  std::span<const std::string_view> views() const { return views_; }
  std::string_view front() const { return views_.front(); }
  std::vector<std::string> strings() const { return {views_.begin(), views_.end()}; }

 private:
  nb::tuple items_;
  nb::list encoded_;
  std::vector<std::string_view> views_;
};

/// Any bytes as a `str`, by Python's "surrogateescape", which Texts reverses.
nb::str to_str(std::string_view bytes);
inline nb::bytes to_bytes(std::string_view bytes) { return nb::bytes(bytes.data(), bytes.size()); }

template <class Strings>
nb::list to_list(const Strings& strings) {
  nb::list list;
  for (const auto& string : strings) list.append(to_str(string));
  return list;
}

/// Hands the numbers to NumPy with no copy. They become int64, since NumPy turns uint64 - int64 into a float.
nb::object to_array(Numbers numbers);

/// A column of a table: `field`, a member or a function, of each row.
template <class Rows, class Field>
nb::object column(const Rows& rows, Field field) {
  Numbers numbers(rows.size());
  std::ranges::transform(rows, numbers.begin(), [&](const auto& row) { return std::invoke(field, row); });
  return to_array(std::move(numbers));
}

/// The same for a `char`, and for a string.
template <class Rows, class Field>
nb::object letter_column(const Rows& rows, Field field) {
  return column(rows, field).attr("astype")("uint32").attr("view")("U1");
}
template <class Rows, class Field>
nb::list text_column(const Rows& rows, Field field) {
  nb::list list;
  for (const auto& row : rows) list.append(to_str(std::invoke(field, row)));
  return list;
}

/// From True, False, a name, or an iterable of names.
Circles to_circles(nb::handle names);

template <class Value>
using Choices = std::vector<std::pair<std::string, Value>>;

/// The value that an option's `typed` name stands for. Throws ArgumentError, which lists the names.
template <class Value>
Value choose(const std::string& option, const std::string& typed, const Choices<Value>& values) {
  std::string names;
  for (const auto& [name, value] : values) {
    if (name == typed) return value;
    names += (names.empty() ? "" : ", ") + name;
  }
  throw ArgumentError(option + ": '" + typed + "' is not one of " + names);
}

/// Issues a psidx.InputWarning. It needs the GIL.
void warn(std::string_view message);

/// Keeps the library's warnings until the GIL is back.
class Warnings {
 public:
  /// Notes are dropped, unless `least` asks for them.
  explicit Warnings(Severity least = Severity::warning) : least_(least) {}

  NoticeHandler handler();
  /// Issues each as a psidx.InputWarning, and forgets it.
  void issue();

 private:
  Severity least_;
  std::mutex mutex_;
  std::vector<std::string> messages_;
};

/// Releases the GIL while it lives.
class Unlocked {
 public:
  /// Lets Python handle signals now and then, and throws what a handler raises: KeyboardInterrupt for Ctrl-C.
  /// On threads other than the one that made this, it does nothing.
  void poll();

  /// Calls `work(first, count)` on slices of [0, size), which grow while they are quick, and polls in
  /// between.
  template <class Work>
  void in_slices(std::size_t size, Work work) {
    for (std::size_t first = 0, slice = 256; first < size;) {
      const Clock::time_point start = Clock::now();
      const std::size_t count = std::min(slice, size - first);
      work(first, count);
      first += count;
      if (Clock::now() - start < patience) slice *= 4;
      poll();
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds patience{50};

  nb::gil_scoped_release released_;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point last_poll_ = Clock::now();
};

/// What `work(unlocked)` returns, run without the GIL.
template <class Work>
auto without_gil(Work work) {
  Unlocked unlocked;
  return work(unlocked);
}

/// What `search(options, unlocked)` returns, run without the GIL, with handlers that hear Ctrl-C and pass
/// warnings on. Patterns for text are never altered, so a note on one is about a miss, and is a warning here.
template <class Search>
auto run_search(const Index& index, SearchOptions options, Search search) {
  Warnings warnings(index.content() == Content::text ? Severity::note : Severity::warning);
  options.on_notice = warnings.handler();
  auto result = without_gil([&](Unlocked& unlocked) {
    options.on_progress = [&](std::uint64_t, std::uint64_t) { unlocked.poll(); };
    return search(options, unlocked);
  });
  warnings.issue();
  return result;
}

void bind_options(nb::module_& module);
void bind_patterns(nb::module_& module);
void bind_biology(nb::module_& module);
void bind_searches(nb::module_& module);
void bind_index(nb::module_& module);
void bind_build(nb::module_& module);
void bind_permutation(nb::module_& module);
void bind_words(nb::module_& module);
void bind_cluster(nb::module_& module);

}  // namespace psidx::python
