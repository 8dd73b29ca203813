#include "server/answer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/split.hpp>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "server/limits.hpp"
#include "server/query_patterns.hpp"
#include "service/format/row_writer.hpp"
#include "service/run.hpp"

namespace psidx::server {
namespace {

using service::option;
using service::RowWindow;

/// `max_hits=5`, in backquotes, by which the page finds it and puts its own words there.
std::string as_parameter(const service::Request& request, const NamedOption& named) {
  const service::Parameter* const parameter = request.find(named.name);
  std::string spelled = parameter == nullptr ? named.name : parameter->name();
  if (const auto* const value = std::get_if<std::string>(&named.value)) spelled += '=' + *value;
  if (const bool* const is_on = std::get_if<bool>(&named.value)) spelled += *is_on ? "=true" : "=false";
  return '`' + spelled + '`';
}

class JsonAnswer final : public service::Sink {
 public:
  JsonAnswer(const ServedIndex& served, const service::Request& request)
      : served_(served), request_(request) {
    out_.append(R"({"rows":[)");
  }

  /// For a run that must go on to its end.
  void keep_only(RowWindow page) { page_ = page; }

  void begin(const service::Columns& columns) override {
    writer_ = std::make_unique<service::RowWriter>(columns, true);
  }

  void take_rows(const service::Rows& rows, const service::Batch& batch) override {
    const std::uint64_t first = std::min<std::uint64_t>(page_.offset, rows.size());
    const std::uint64_t last = first + std::min(page_.limit, rows.size() - first);
    page_ = {page_.offset - first, page_.limit - (last - first)};
    has_more_ = has_more_ || last < rows.size();
    for (std::size_t row = first; row < last; ++row) {
      if (std::exchange(has_rows_, true)) out_.append(',');
      writer_->write(out_, rows, row, row + 1, batch.labels);
      out_.drop_last();
      refuse_if_too_large();
    }
  }

  void take_text(std::string_view /*text*/) override { throw ArgumentError("the server gives only rows"); }
  void take_picture(std::string_view svg) override { picture_ = svg; }

  /// Notices come here too, from any thread.
  void take_note(const Message& note) override {
    const std::scoped_lock lock(notes_mutex_);
    notes_.push_back(spelled(note));
  }

  std::string spelled(const Message& message) const override {
    return served_.without_path(
        message.spelled([this](const NamedOption& named) { return as_parameter(request_, named); }));
  }

  std::string finish(bool has_more, const QueryPatterns& patterns) {
    out_.append(has_more || has_more_ ? R"(],"more":true)" : R"(],"more":false)");
    append_list("notes", notes_);
    if (patterns.has_list()) {
      append_list("labels", patterns.labels());
      append_list("patterns", patterns.patterns());
    }
    if (!picture_.empty()) {
      out_.append(',');
      append_json_member(out_, "picture", picture_);
    }
    out_.append("}\n");
    refuse_if_too_large();
    return std::string(out_.view());
  }

 private:
  void append_list(std::string_view key, const std::vector<std::string>& texts) {
    out_.append(fmt::format(R"(,"{}":[)", key));
    for (const std::string& text : texts) {
      append_json_string(out_, text);
      out_.append(',');
    }
    if (!texts.empty()) out_.drop_last();
    out_.append(']');
  }

  void refuse_if_too_large() const {
    if (out_.size() <= limits::answer_bytes) return;
    throw Refusal(Status::too_large, fmt::format("an answer may have {} MiB at most; ask for less, as with ",
                                                 limits::answer_bytes >> 20) +
                                         option("limit"));
  }

  const ServedIndex& served_;
  const service::Request& request_;
  std::unique_ptr<service::RowWriter> writer_;
  service::Buffer out_;
  RowWindow page_;
  bool has_rows_ = false;
  bool has_more_ = false;
  std::string picture_;
  std::mutex notes_mutex_;
  std::vector<std::string> notes_;
};

std::uint64_t number_up_to(std::uint64_t most, const Argument& argument) {
  try {
    return service::parse_integer<std::uint64_t>(argument.value, 0, most);
  } catch (const ArgumentError& error) {
    throw ArgumentError(option(argument.name) + ": " + error.message());
  }
}

void set_parameter(service::Request& request, const Argument& argument) {
  using Type = service::Parameter::Type;
  const auto& [name, value] = argument;
  const service::Parameter* const parameter = request.find(name);
  if (parameter == nullptr)
    throw ArgumentError(fmt::format("{} has no parameter '{}'", request.type().name, name));
  if (parameter->type == Type::number && parameter->name().ends_with("context"))
    number_up_to(limits::context, argument);
  // A record may well be named 1.
  const bool is_boolean = value.empty() || boost::iequals(value, "true") || boost::iequals(value, "false");
  if (parameter->type == Type::flag || (parameter->type == Type::records && is_boolean)) {
    request.set(name, flag_value(argument));
  } else if (parameter->type == Type::records) {
    std::vector<std::string> records;
    for (std::string& record : boost::split(records, value, boost::is_any_of(",")))
      request.set(name, std::move(record));
  } else {
    request.set(name, value);
  }
}

/// Returns the rows that are wanted.
RowWindow set_parameters(service::Request& request, QueryPatterns& patterns, const Arguments& arguments) {
  RowWindow page{.limit = limits::usual_rows};
  std::size_t count = 0;
  for (const Argument& argument : arguments) {
    if (argument.name == "limit") {
      page.limit = number_up_to(limits::rows, argument);
    } else if (argument.name == "offset") {
      page.offset = number_up_to(INT64_MAX, argument);
    } else if (argument.name != "token" && !patterns.take(argument)) {
      set_parameter(request, argument);
      if ((argument.name == "pattern" || argument.name == "region") && ++count > limits::patterns) {
        throw Refusal(Status::too_large,
                      fmt::format("a request may have {} {}s at most", limits::patterns, argument.name));
      }
    }
  }
  for (const service::Parameter& parameter : request.declaration().parameters) {
    if (parameter.excluded.empty()) continue;
    const std::string other = service::Parameter{parameter.type, parameter.excluded, "", "", {}}.name();
    const bool is_opposite = parameter.is_opposite_named(other);
    if (request.has(parameter.name(), true) && (is_opposite ? request.has(other, false) : request.has(other)))
      throw ArgumentError("give " + option(parameter.name()) + " or " + option(other) + ", and not both");
  }
  return page;
}

service::Request served_request(std::string_view name, const service::AnyIndex& index) {
  const bool has_words = std::holds_alternative<WordIndex>(index);
  for (const service::QueryType& type : service::QueryType::all()) {
    if (type.name != name || (type.group == service::QueryType::Group::words) != has_words) continue;
    if (service::Request request(type); request.declaration().is_served) return request;
  }
  throw Refusal(Status::not_found, fmt::format("this index is served with no query '{}'", name));
}

}  // namespace

std::string answer_query(ServedIndex& served, std::string_view query, const HttpRequest& asked,
                         const QuerySettings& settings) {
  const std::shared_ptr<const ServedIndex::Version> version = served.current();
  service::Request request = served_request(query, version->index);
  JsonAnswer answer(served, request);
  const auto refusal = [&](Status status, const Error& error) {
    return Refusal(status, answer.spelled(error.message()));
  };
  try {
    QueryPatterns patterns(request.declaration());
    RowWindow page = set_parameters(request, patterns, arguments_of(asked));
    // A picture is of all the rows.
    if (request.has("plot")) answer.keep_only(std::exchange(page, {}));
    const NoticeHandler on_notice = [&](Severity, const Message& notice) { answer.take_note(notice); };
    patterns.complete(request, version->index, on_notice);
    service::Run run(
        request, version->index, answer,
        {.environment = {.threads = settings.threads,
                         .on_notice = on_notice,
                         .most_cell_bytes = limits::answer_bytes},
         .offset = page.offset,
         .limit = page.limit,
         .stop = asked.stop,
         .deadline = asked.arrival + std::chrono::ceil<std::chrono::nanoseconds>(settings.timeout)});
    patterns.feed(run);
    return answer.finish(run.finish().has_more, patterns);
  } catch (const service::DeadlinePassed&) {
    throw Refusal(Status::unavailable, fmt::format("the query was stopped at the server's time limit, {:g} s",
                                                   settings.timeout.count()));
  } catch (const service::Cancelled&) {
    // For any other cause, nobody is left to hear.
    throw Refusal(Status::unavailable, "the query was stopped at the server's limit on memory");
  } catch (const Refusal& error) {
    throw refusal(error.status(), error);
  } catch (const MemoryError& error) {
    throw refusal(Status::too_large, error);
  } catch (const FormatError& error) {
    throw refusal(Status::unavailable, error);
  } catch (const IoError& error) {
    throw refusal(Status::unavailable, error);
  } catch (const Error& error) {
    throw refusal(Status::bad_request, error);
  }
}

}  // namespace psidx::server
