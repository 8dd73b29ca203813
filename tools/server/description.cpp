#include <algorithm>
#include <string>
#include <vector>

#include "server/answer.hpp"
#include "service/format/json.hpp"
#include "service/request.hpp"

namespace psidx::server {
namespace {

constexpr std::uint64_t sample_count = 5;

/// The samples are spread over the records, and within them, so that a lone record gives different ones.
std::string sample_of(const Index& index, std::uint64_t number) {
  constexpr std::uint64_t size = 1200;
  const std::uint64_t record = index.record_count() * (2 * number + 1) / (2 * sample_count);
  const std::uint64_t length = index.length(record);
  const std::uint64_t start = (length - std::min(length, size)) * (2 * number + 1) / (2 * sample_count);
  return index.extract(Region{record, start, std::min(start + size, length)});
}

std::string sample_of(const WordIndex& index, std::uint64_t number) {
  constexpr std::uint64_t size = 200;
  const std::uint64_t record = index.record_count() * (2 * number + 1) / (2 * sample_count);
  const std::uint64_t length = index.word_count(record);
  const std::uint64_t start = (length - std::min(length, size)) * (2 * number + 1) / (2 * sample_count);
  return length == 0 ? "" : index.passage({record, start}, size);
}

void write_parameters(service::JsonWriter& json, const service::Declaration& query, Content content) {
  json.StartObject();
  for (const service::Parameter& parameter : query.parameters) {
    if (!parameter.suits(content)) continue;
    service::write_string(json, parameter.name());
    service::write_string(json, parameter.help);
  }
  json.EndObject();
}

}  // namespace

std::string describe_queries(const service::AnyIndex& index) {
  const Index* const searched = std::get_if<Index>(&index);
  service::Buffer out;
  service::JsonStream stream{&out};
  service::JsonWriter json(stream);
  json.StartObject();
  json.Key("queries");
  json.StartObject();
  for (const service::QueryType& type : service::QueryType::all()) {
    const service::Request request(type);
    if (!request.declaration().is_served ||
        (type.group == service::QueryType::Group::words) != (searched == nullptr))
      continue;
    service::write_string(json, type.name);
    write_parameters(json, request.declaration(), searched == nullptr ? Content::text : searched->content());
  }
  json.EndObject();
  const auto write_contents = [&](const auto& opened) {
    json.Key("sources");
    json.Uint64(opened.sources().size());
    json.Key("kept_fields");
    json.StartArray();
    for (const std::string& field : opened.kept_fields()) service::write_string(json, field);
    json.EndArray();
    json.Key("samples");
    json.StartArray();
    for (std::uint64_t number = 0; opened.record_count() > 0 && number < sample_count; ++number)
      service::write_string(json, sample_of(opened, number));
    json.EndArray();
  };
  std::visit(write_contents, index);
  json.EndObject();
  return std::string(out.view()) + '\n';
}

}  // namespace psidx::server
