// Python's adapter on the layer of queries: keywords go in, and columns come out.

#include <cctype>
#include <memory>

#include "bridge.hpp"
#include "psidx/search/plot_file.hpp"
#include "service/run.hpp"
#include "workers.hpp"

namespace psidx::python {
namespace {

using service::Column;
using service::Parameter;

bool is_string(nb::handle value) { return PyUnicode_Check(value.ptr()) || PyBytes_Check(value.ptr()); }

/// Of a `str`, `bytes` or path.
std::string bytes_of(nb::handle value) {
  const nb::object text = nb::steal(PyOS_FSPath(value.ptr()));
  if (!text.is_valid()) throw nb::python_error();
  return std::string(Texts::one(text).front());
}

/// What a keyword sets its parameter to, in turn. None if its type does not suit.
std::optional<std::vector<service::Value>> values_for(Parameter::Type type, nb::handle value) {
  using enum Parameter::Type;
  const bool takes_many = type == texts || type == records;
  if (nb::isinstance<nb::bool_>(value)) {
    if (type == flag || type == records) return {{nb::cast<bool>(value)}};
  } else if (is_string(value) || nb::hasattr(value, "__fspath__")) {
    if (type != flag && type != number) return {{bytes_of(value)}};
  } else if (takes_many && nb::hasattr(value, "__iter__")) {
    std::vector<service::Value> values;
    for (const nb::handle item : value) values.emplace_back(bytes_of(item));
    return values;
  } else if ((type == number || type == choice) && PyIndex_Check(value.ptr()) != 0) {
    return {{bytes_of(nb::str(value.attr("__index__")()))}};
  }
  return std::nullopt;
}

/// In the order of the declaration, so that the order of the keywords does not matter.
void set_keywords(service::Request& request, const nb::dict& keywords) {
  std::vector<std::pair<const Parameter*, nb::handle>> given;
  for (const auto& [key, value] : keywords) {
    const auto name = nb::cast<std::string>(key);
    const Parameter* const parameter = request.find(name);
    if (parameter == nullptr) throw nb::type_error(("unknown option '" + name + "'").c_str());
    if (!value.is_none()) given.emplace_back(parameter, key);
  }
  std::ranges::sort(given, {}, [](const auto& keyword) { return keyword.first; });
  for (const auto& [parameter, key] : given) {
    const auto name = nb::cast<std::string>(key);
    const nb::object value = keywords[key];
    const auto values = values_for(parameter->type, value);
    if (!values) throw nb::type_error((name + " cannot be " + nb::repr(value).c_str()).c_str());
    for (const service::Value& one : *values) request.set(name, one);
  }
}

nb::object texts_of_cells(const service::Cells& cells) {
  std::size_t row = 0;
  const nb::list texts = text_column(cells.numbers, [&](std::uint64_t /*end*/) { return cells.text(row++); });
  return call_python(from_package("_strings", "text_array"), nb::make_tuple(texts));
}

nb::object spans_of_cells(const service::Cells& cells) {
  nb::list rows;
  std::vector<service::Span> spans;
  for (std::size_t row = 0; row < cells.numbers.size(); ++row) {
    cells.read_list(row, spans);
    nb::list pairs;
    for (const auto& [start, end] : spans) pairs.append(nb::make_tuple(start, end));
    rows.append(pairs);
  }
  return call_python(nb::module_::import_("numpy").attr("fromiter"), nb::make_tuple(rows, "object"));
}

nb::object looked_up(nb::handle numbers, const Column& column) {
  const auto text_of = [fetch = column.text_of](std::uint64_t number) { return to_str(fetch(number)); };
  return call_python(from_package("_common", "names_of"), nb::make_tuple(numbers, nb::cpp_function(text_of)));
}

/// The numbers of a matrix, with a row for each of `cells`.
nb::object dense_matrix(const service::Cells& cells, const Column& column) {
  const std::size_t height = cells.numbers.size();
  std::vector<std::uint64_t> values(height * column.width);
  std::vector<service::SparseEntry> entries;
  for (std::size_t row = 0; row < height; ++row) {
    cells.read_list(row, entries);
    for (const auto& [place, value] : entries) values[row * column.width + place] = value;
  }
  const nb::object matrix = to_array(std::move(values)).attr("reshape")(height, column.width);
  return column.type == Column::Type::shares ? matrix.attr("view")("float64") : matrix;
}

nb::object headings_of(const Column& matrix) {
  service::Cells headings;
  for (std::uint64_t place = 0; place < matrix.width; ++place) headings.push(matrix.heading_of(place));
  return texts_of_cells(headings);
}

/// Keeps each batch's rows or text until the GIL is back.
class Collector final : public service::Sink {
 public:
  void begin(const service::Columns& columns) override { columns_ = columns; }

  void take_rows(const service::Rows& rows, const service::Batch& batch) override {
    const std::size_t first = open_.rows.size();
    open_.rows.append(rows);
    for (std::size_t i = 0; i < columns_.size() && !batch.places.empty(); ++i) {
      if (columns_[i].type != Column::Type::pattern) continue;
      for (std::uint64_t& place : std::span(open_.rows[i].numbers).subspan(first))
        place = batch.places[place];
    }
  }

  void take_text(std::string_view text) override { open_.text += text; }
  void take_picture(std::string_view svg) override { picture = svg; }
  void take_note(const Message& note) override { notices.handler()(Severity::note, note); }
  void end_batch() override { finished_.push_back(std::exchange(open_, {})); }
  std::string spelled(const Message& message) const override { return with_keywords(message); }

  /// The batches that have ended since the last call. `place_name` is for the column of patterns.
  nb::list take(bool as_text, const std::string& place_name) {
    notices.issue();
    nb::list results;
    for (Result& result : std::exchange(finished_, {}))
      results.append(as_text ? nb::object(to_str(result.text)) : table_of(result.rows, place_name));
    return results;
  }

  Notices notices;
  std::string picture;

 private:
  struct Result {
    service::Rows rows;
    std::string text;
  };

  nb::object table_of(service::Rows& rows, const std::string& place_name) const {
    using enum Column::Type;
    nb::dict table;
    if (std::ranges::count(columns_, pattern, &Column::type) > 0) table[place_name.c_str()] = nb::none();
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const Column& column = columns_[i];
      const auto put = [&](std::string name, const nb::object& values) {
        // Some of the columns here are not the command's, so a kept field may yet have the name of one.
        while (column.is_shown && table.contains(to_str(name))) name.insert(0, "kept_");
        table[to_str(name)] = values;
      };
      const auto numbers = [&] { return to_array(std::move(rows[i].numbers)); };
      switch (column.type) {
        case number: put(column.name, numbers()); break;
        case pattern: put(place_name, numbers()); break;
        case share: put(column.name, numbers().attr("view")("float64")); break;
        case boolean: put("is_" + column.name, converted(numbers(), "bool")); break;
        case letter: put(column.name, converted(numbers(), "uint32").attr("view")("U1")); break;
        case text:
        case context: put(column.name, texts_of_cells(rows[i])); break;
        case spans: put(column.name, spans_of_cells(rows[i])); break;
        case counts:
        case shares:
          put(column.name, dense_matrix(rows[i], column));
          put("columns", headings_of(column));
          break;
        case lookup: put(column.name, looked_up(numbers(), column)); break;
        case record: put(column.name, numbers()); put("name", looked_up(table[to_str(column.name)], column));
      }
    }
    return table;
  }

  service::Columns columns_;
  Result open_;
  std::vector<Result> finished_;
};

class GivenWorkers final : public Dispatched<service::Workers> {
 public:
  explicit GivenWorkers(nb::object given) : dispatcher_(std::move(given)) {}

 private:
  nb::object dispatcher() override { return dispatcher_; }

  nb::object dispatcher_;
};

/// `add` and `finish` each return the results of the batches that they saw to their end.
class QueryRun {
 public:
  QueryRun(const service::AnyIndex& index, std::string_view name, const nb::dict& keywords, unsigned threads,
           bool as_text, const nb::object& dispatcher)
      : index_(index),
        as_text_(as_text),
        request_(service::QueryType::find(name, std::holds_alternative<WordIndex>(index))),
        workers_(dispatcher) {
    set_keywords(request_, keywords);
    service::RunOptions options{
        .environment = {.threads = threads, .takes_text = as_text, .on_notice = collector_.notices.handler()},
        .workers = dispatcher.is_none() ? nullptr : &workers_};
    run_ = std::make_unique<service::Run>(request_, index, collector_, std::move(options));
  }

  /// "pattern", "query", "pair" and so on; empty if it takes no batches.
  std::string place_name() const {
    std::string name(request_.declaration().takes_pairs ? "pair" : request_.declaration().pattern_noun);
    for (char& letter : name) letter = static_cast<char>(std::tolower(letter));
    return name;
  }

  nb::list add(nb::handle patterns, nb::handle labels, nb::handle qualities) {
    const Texts texts(patterns);
    const Texts names(labels);
    const Texts scores(qualities);
    for (const Texts* const column : {&names, &scores}) {
      if (!column->views().empty() && column->views().size() != texts.views().size())
        throw ArgumentError("give a name or a quality for each pattern, or for none");
    }
    const bool are_reads =
        request_.query().rules().reads || request_.query().needs_qualities() || texts.are_reads();
    without_gil([&] { run_->add({texts.views(), names.views(), scores.views(), are_reads}); });
    return collector_.take(as_text_, place_name());
  }

  nb::list finish() {
    without_gil([&] { run_->finish(); });
    return collector_.take(as_text_, place_name());
  }

  void save(const std::filesystem::path& path) const {
    save_plot(path, collector_.picture, std::get<Index>(index_));
  }

 private:
  service::AnyIndex index_;
  bool as_text_;
  service::Request request_;
  Collector collector_;
  GivenWorkers workers_;
  std::unique_ptr<service::Run> run_;
};

}  // namespace

void bind_queries(nb::module_& module) {
  using namespace nb::literals;
  nb::class_<QueryRun>(module, "Run")
      .def(
          "__init__",
          [](QueryRun* self, nb::handle index, std::string_view name, const nb::dict& keywords,
             unsigned threads, bool as_text, const nb::object& dispatcher) {
            const auto opened = nb::isinstance<Index>(index) ? service::AnyIndex(nb::cast<Index>(index))
                                                             : service::AnyIndex(nb::cast<WordIndex>(index));
            new (self) QueryRun(opened, name, keywords, threads, as_text, dispatcher);
          },
          "index"_a, "name"_a, "keywords"_a, "threads"_a, "as_text"_a, "dispatcher"_a.none())
      .def("place_name", &QueryRun::place_name)
      .def("add", &QueryRun::add)
      .def("finish", &QueryRun::finish)
      .def("save_plot", &QueryRun::save);
}

}  // namespace psidx::python
