// psidx._core: the library, thinly. The Python package gives it its public form.

#include "bridge.hpp"
#include "psidx/error.hpp"
#include "psidx/version.hpp"

namespace psidx::python {
namespace {

void raise_as(const char* name, const Error& error) {
  const nb::object kind = from_package("errors", name);
  PyErr_SetObject(kind.ptr(), to_message(error.message()).ptr());
}

void translate_error(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const IoError& error) {
    raise_as("IoError", error);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const FormatError& error) {
    raise_as("FormatError", error);
  } catch (const ArgumentError& error) {
    raise_as("ArgumentError", error);
  } catch (const MemoryError& error) {
    raise_as("MemoryLimitError", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

void bind_all(nb::module_& module) {
  nb::set_leak_warnings(false);  // A daemon thread keeps its objects to the end.
  nb::register_exception_translator(translate_error);
  module.attr("version") = version();
  module.def("fingerprint",
             [](const std::filesystem::path& path) { return describe_file(path).fingerprint; });
  bind_options(module);
  bind_index(module);
  bind_queries(module);
  bind_patterns(module);
  bind_build(module);
  bind_permutation(module);
  bind_words(module);
  bind_cluster(module);
}

}  // namespace
}  // namespace psidx::python

NB_MODULE(_core, module) { psidx::python::bind_all(module); }
