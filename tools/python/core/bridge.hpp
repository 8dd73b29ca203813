/// What crosses between Python and the library: text, columns and warnings.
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
#include <cstdint>
#include <functional>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "gil.hpp"
#include "psidx/error.hpp"
#include "psidx/index/index.hpp"

namespace psidx::python {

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

/// Hands the numbers to NumPy with no copy. They become int64, since NumPy turns uint64 - int64 into a float.
nb::object to_array(Numbers numbers);

/// A column of a table: `field`, a member or a function, of each row.
template <class Rows, class Field>
nb::object column(const Rows& rows, Field field) {
  Numbers numbers(rows.size());
  std::ranges::transform(rows, numbers.begin(), [&](const auto& row) { return std::invoke(field, row); });
  return to_array(std::move(numbers));
}

/// An array of `dtype` with the values of `array`.
nb::object converted(nb::handle array, const char* dtype);

/// The same as `column` for a `char`, and for a string.
template <class Rows, class Field>
nb::object letter_column(const Rows& rows, Field field) {
  return converted(column(rows, field), "uint32").attr("view")("U1");
}
template <class Rows, class Field>
nb::list text_column(const Rows& rows, Field field) {
  constexpr std::size_t rows_between_checks = 1 << 16;
  nb::list list;
  for (const auto& row : rows) {
    list.append(to_str(std::invoke(field, row)));
    if (list.size() % rows_between_checks == 0) check_signals();
  }
  return list;
}

template <class Strings>
nb::list to_list(const Strings& strings) {
  return text_column(strings, std::identity());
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

/// `psidx.MODULE.NAME`.
nb::object from_package(const std::string& module, const char* name);

/// Issues a psidx.InputWarning. It needs the GIL.
void warn(std::string_view message);

/// Keeps the library's warnings until the GIL is back. Notes are dropped.
class Warnings {
 public:
  NoticeHandler handler();
  /// Issues each as a psidx.InputWarning, and forgets it.
  void issue();

 private:
  std::mutex mutex_;
  std::vector<std::string> messages_;
};

/// Calls `work(first, count)` on slices of [0, size), for work in which the library checks for no signal.
template <class Work>
void in_slices(std::size_t size, std::size_t slice, Work work) {
  for (std::size_t first = 0; first < size; first += slice) {
    work(first, std::min(slice, size - first));
    check_interruption();
  }
}

/// What `search(options)` returns, run without the GIL. Its warnings are passed on.
template <class Options, class Search>
auto run_search(Options options, Search search) {
  Warnings warnings;
  options.on_notice = warnings.handler();
  auto result = without_gil([&] { return search(options); });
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
