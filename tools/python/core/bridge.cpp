#include "bridge.hpp"

namespace psidx::python {
namespace {

PyObject* or_throw(PyObject* result) {
  if (result == nullptr) throw nb::python_error();
  return result;
}

}  // namespace

Texts::Texts(nb::handle iterable) {
  if (PyUnicode_Check(iterable.ptr()) || PyBytes_Check(iterable.ptr())) {
    throw nb::type_error("expected a list of strings, not one string");
  }
  // A copy, since another thread may change a list.
  items_ = nb::steal<nb::tuple>(or_throw(PySequence_Tuple(iterable.ptr())));
  views_.reserve(items_.size());
  for (nb::handle item : items_) {
    if (PyUnicode_Check(item.ptr())) {
      Py_ssize_t size = 0;
      if (const char* const utf8 = PyUnicode_AsUTF8AndSize(item.ptr(), &size)) {
        views_.emplace_back(utf8, size);
        continue;
      }
      PyErr_Clear();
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

Circles to_circles(nb::handle names) {
  if (nb::isinstance<nb::bool_>(names)) return {.all = nb::cast<bool>(names)};
  return {.names = Texts::one_or_more(names).strings()};
}

nb::str to_str(std::string_view bytes) {
  return nb::steal<nb::str>(
      or_throw(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "surrogateescape")));
}

nb::object to_array(Numbers numbers) {
  numbers.reserve(1);  // NumPy takes a null pointer for a request to allocate.
  auto* const owned = new Numbers(std::move(numbers));
  const nb::capsule owner(owned, [](void* pointer) noexcept { delete static_cast<Numbers*>(pointer); });
  // The view turns "long long", as it arrives, into NumPy's usual integer.
  return nb::cast(nb::ndarray<nb::numpy, std::int64_t>(owned->data(), {owned->size()}, owner))
      .attr("view")("int64");
}

NoticeHandler Warnings::handler() {
  return [this](Severity severity, std::string_view message) {
    const std::scoped_lock lock(mutex_);
    if (severity >= least_) messages_.emplace_back(message);
  };
}

void warn(std::string_view message) { nb::module_::import_("psidx.errors").attr("warn")(to_str(message)); }

void Warnings::issue() {
  for (const std::string& message : std::exchange(messages_, {})) warn(message);
}

void Unlocked::poll() {
  if (std::this_thread::get_id() != owner_ || Clock::now() - last_poll_ < patience) return;
  const nb::gil_scoped_acquire locked;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
  last_poll_ = Clock::now();
}

}  // namespace psidx::python
