/// What crosses between Python and the library: text, columns and notices.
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
#include <utility>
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
  /// Whether `read_patterns` took them from FASTQ. Throws ArgumentError if it so took only some.
  bool are_reads() const;

 private:
  nb::tuple items_;
  nb::list encoded_;
  std::vector<std::string_view> views_;
  std::size_t reads_ = 0;
};

/// Any bytes as a `str`, by Python's "surrogateescape", which Texts reverses.
nb::str to_str(std::string_view bytes);
inline nb::bytes to_bytes(std::string_view bytes) { return nb::bytes(bytes.data(), bytes.size()); }
inline std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

/// Hands the numbers to NumPy with no copy. They become int64, since NumPy turns uint64 - int64 into a float.
nb::object to_array(Numbers numbers);

/// An array of `dtype` with the values of `array`.
nb::object converted(nb::handle array, const char* dtype);

/// A list of `field`, a member or a function, of each row.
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

/// With its options spelled as keywords.
std::string with_keywords(const Message& message);
/// The same as a `psidx.errors.Message`, which also has them as flags, for psidx-cluster.
nb::object to_message(const Message& message);

/// Keeps the library's notices until the GIL is back.
class Notices {
 public:
  NoticeHandler handler();
  /// Issues each warning as a psidx.InputWarning, logs each note, and forgets them.
  void issue();

 private:
  std::mutex mutex_;
  std::vector<std::pair<Severity, Message>> messages_;
};

void bind_options(nb::module_& module);
void bind_patterns(nb::module_& module);
void bind_queries(nb::module_& module);
void bind_index(nb::module_& module);
void bind_build(nb::module_& module);
void bind_permutation(nb::module_& module);
void bind_words(nb::module_& module);
void bind_cluster(nb::module_& module);

}  // namespace psidx::python
