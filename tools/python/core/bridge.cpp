#include "bridge.hpp"

#include "frame/flag_spelling.hpp"
#include "service/format/escape.hpp"

namespace psidx::python {

Texts::Texts(nb::handle iterable) {
  if (PyUnicode_Check(iterable.ptr()) || PyBytes_Check(iterable.ptr())) {
    throw nb::type_error("expected a list of strings, not one string");
  }
  // A copy, since another thread may change a list.
  items_ = nb::cast<nb::tuple>(call_python(nb::tuple().type(), nb::make_tuple(iterable)));
  views_.reserve(items_.size());
  for (nb::handle item : items_) {
    if (PyUnicode_CheckExact(item.ptr())) {
      Py_ssize_t size = 0;
      if (const char* const utf8 = PyUnicode_AsUTF8AndSize(item.ptr(), &size)) {
        views_.emplace_back(utf8, size);
        continue;
      }
      PyErr_Clear();
    }
    // It has surrogates, or is of a subclass, such as EscapedText, that knows its own bytes.
    if (PyUnicode_Check(item.ptr())) {
      if (nb::hasattr(item, "is_read")) ++reads_;
      const nb::object bytes = item.attr("encode")("utf-8", "surrogateescape");
      encoded_.append(bytes);
      item = bytes;
    }
    if (!PyBytes_Check(item.ptr())) {
      throw nb::type_error(("expected str or bytes, but item " + std::to_string(views_.size()) + " is " +
                            nb::inst_name(item).c_str())
                               .c_str());
    }
    views_.emplace_back(PyBytes_AsString(item.ptr()), PyBytes_Size(item.ptr()));
  }
}

Texts Texts::one_or_more(nb::handle texts) {
  return PyUnicode_Check(texts.ptr()) || PyBytes_Check(texts.ptr()) ? one(texts) : Texts(texts);
}

bool Texts::are_reads() const {
  if (reads_ > 0 && reads_ < views_.size()) {
    throw ArgumentError(
        "the batch mixes reads, in which N is a no-call, with other patterns; search for them apart, or give "
        "reads=True");
  }
  return reads_ > 0;
}

Circles to_circles(nb::handle names) {
  if (nb::isinstance<nb::bool_>(names)) return {.all = nb::cast<bool>(names)};
  return {.names = Texts::one_or_more(names).strings()};
}

nb::str to_str(std::string_view bytes) {
  PyObject* const text = PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "surrogateescape");
  if (text == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(text);
}

nb::object to_array(Numbers numbers) {
  numbers.reserve(1);  // NumPy takes a null pointer for a request to allocate.
  auto* const owned = new Numbers(std::move(numbers));
  const nb::capsule owner(owned, [](void* pointer) noexcept { delete static_cast<Numbers*>(pointer); });
  // The view turns "long long", as it arrives, into NumPy's usual integer.
  return nb::cast(nb::ndarray<nb::numpy, std::int64_t>(owned->data(), {owned->size()}, owner))
      .attr("view")("int64");
}

nb::object converted(nb::handle array, const char* dtype) {
  return call_python(array.attr("astype"), nb::make_tuple(dtype));
}

nb::object from_package(const std::string& module, const char* name) {
  return nb::module_::import_(("psidx." + module).c_str()).attr(name);
}

std::string with_keywords(const Message& message) {
  return message.spelled([](const NamedOption& option) {
    // The library's lists have names in the plural.
    std::string keyword = option.name == "columns"  ? "column"
                          : option.name == "fields" ? "field"
                                                    : option.name;
    if (const bool* const is_set = std::get_if<bool>(&option.value))
      return keyword + (*is_set ? "=True" : "=False");
    const auto* const value = std::get_if<std::string>(&option.value);
    if (value == nullptr) return keyword;
    const bool is_number = !value->empty() && value->find_first_not_of("0123456789") == std::string::npos;
    return keyword + (is_number ? '=' + *value : "=\"" + *value + '"');
  });
}

nb::object to_message(const Message& message) {
  return call_python(from_package("errors", "Message"),
                     nb::make_tuple(to_str(service::printable(with_keywords(message))),
                                    to_str(service::printable(cli::with_flags(message)))));
}

NoticeHandler Notices::handler() {
  return [this](Severity severity, const Message& message) {
    const std::scoped_lock lock(mutex_);
    messages_.emplace_back(severity, message);
  };
}

void Notices::issue() {
  for (const auto& [severity, message] : std::exchange(messages_, {})) {
    call_python(from_package("errors", severity == Severity::warning ? "warn" : "note"),
                nb::make_tuple(to_message(message)));
  }
}

}  // namespace psidx::python
