// psidx._core: the library, thinly. The Python package gives it its public form.

#include "bridge.hpp"
#include "frame/command.hpp"
#include "frame/table.hpp"
#include "psidx/error.hpp"
#include "psidx/input/pattern_reader.hpp"
#include "psidx/version.hpp"

namespace psidx::python {
namespace {

void raise_as(const char* name, const Error& error) {
  const nb::object kind = nb::module_::import_("psidx.errors").attr(name);
  PyErr_SetString(kind.ptr(), cli::printable(error.what()).c_str());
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

/// Rows of numbers and strings, as the psidx command prints them.
nb::bytes format_rows(bool json, const std::vector<std::string>& columns, const nb::iterable& rows) {
  const cli::Table table(json, columns);
  cli::Buffer out;
  for (const nb::handle cells : rows) {
    cli::Row row = table.row(out);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const nb::object cell = cells[i];
      if (nb::isinstance<nb::int_>(cell)) {
        row.number(nb::cast<std::uint64_t>(cell));
      } else if (columns[i] == "left" || columns[i] == "match" || columns[i] == "right" ||
                 columns[i] == "continuation") {
        row.context(Texts::one(cell).front());
      } else {
        row.text(Texts::one(cell).front());
      }
    }
    row.end();
  }
  return to_bytes(out.view());
}

/// What psidx-cluster needs to read and print as the psidx command does.
void bind_command_parts(nb::module_& module) {
  module.def("format_rows", format_rows);
  module.def("printable", [](nb::handle text) { return cli::printable(Texts::one(text).front()); });
  module.def("unescape", [](nb::handle text) { return to_bytes(unescape(Texts::one(text).front())); });
  module.def("parse_size", [](const std::string& typed) {
    std::uint64_t size = 0;
    cli::store_size(size)(typed);
    return size;
  });
}

void bind_all(nb::module_& module) {
  nb::register_exception_translator(translate_error);
  module.attr("version") = version();
  module.def("fingerprint",
             [](const std::filesystem::path& path) { return describe_file(path).fingerprint; });
  bind_options(module);
  bind_index(module);
  bind_searches(module);
  bind_patterns(module);
  bind_biology(module);
  bind_build(module);
  bind_permutation(module);
  bind_words(module);
  bind_command_parts(module);
}

}  // namespace
}  // namespace psidx::python

NB_MODULE(_core, module) { psidx::python::bind_all(module); }
