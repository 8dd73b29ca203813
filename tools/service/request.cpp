#include "service/request.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>

#include "service/packing.hpp"

namespace psidx::service {
namespace {

/// `value` in the form that the parameter's setter takes.
Value conformed(const Parameter& parameter, Value value) {
  using enum Parameter::Type;
  const std::string* const typed = std::get_if<std::string>(&value);
  if (typed == nullptr) {
    if (parameter.type != flag && parameter.type != records) throw ArgumentError("needs a value");
  } else if (parameter.type == flag) {
    if (*typed != "true" && *typed != "false") throw ArgumentError("'" + *typed + "' is not true or false");
    return *typed == "true";
  } else if (parameter.type == choice && std::ranges::count(parameter.choices, *typed) == 0) {
    throw ArgumentError(fmt::format("'{}' is not one of {}", *typed, fmt::join(parameter.choices, "|")));
  }
  return value;
}

}  // namespace

Request::Request(const QueryType& type, std::unique_ptr<Query> query)
    : type_(&type), query_(query ? std::move(query) : type.make()) {
  query_->declare(declaration_);
}

const Parameter* Request::find(std::string_view name) const {
  for (const Parameter& parameter : declaration_.parameters) {
    if (parameter.is_named(name) || parameter.is_opposite_named(name)) return &parameter;
  }
  return nullptr;
}

void Request::set(std::string_view name, Value value) {
  const Parameter* const parameter = find(name);
  if (parameter == nullptr) throw ArgumentError(fmt::format("{} has no option '{}'", type_->name, name));
  try {
    if (parameter->is_opposite_named(name)) {
      // To deny the opposite is to leave the default, which may be neither.
      if (std::get<bool>(conformed(*parameter, std::move(value)))) set(*parameter, false);
    } else {
      set(*parameter, std::move(value));
    }
  } catch (const ArgumentError& error) {
    throw ArgumentError(option(std::string(name)) + ": " + error.message());
  }
}

void Request::set(const Parameter& parameter, Value value) {
  value = conformed(parameter, std::move(value));
  parameter.set(value);
  settings_.emplace_back(&parameter, std::move(value));
}

bool Request::has(std::string_view name) const {
  bool is_on = false;
  for (const auto& [parameter, value] : settings_) {
    if (parameter->is_named(name)) is_on = value != Value(false);
  }
  return is_on;
}

bool Request::has(std::string_view name, const Value& value) const {
  return std::ranges::count(settings_, std::pair(find(name), value)) > 0;
}

void Request::pack(Packer& packer) const {
  packer.text(type_->name).number(settings_.size());
  for (const auto& [parameter, value] : settings_) {
    packer.text(parameter->name()).number(value.index());
    const bool* const is_on = std::get_if<bool>(&value);
    is_on != nullptr ? packer.number(*is_on ? 1 : 0) : packer.text(std::get<std::string>(value));
  }
}

Request Request::unpack(Unpacker& unpacker) {
  Request request(QueryType::find(unpacker.text()));
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    const std::string_view name = unpacker.text();
    request.set(name, unpacker.number() == 0 ? Value(unpacker.number() != 0) : std::string(unpacker.text()));
  }
  return request;
}

}  // namespace psidx::service
