#pragma once

#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "service/query.hpp"

namespace psidx::service {

/// A query with its parameters, for one run. It remembers how they were set, to tell workers.
class Request {
 public:
  /// An adapter may give a `query` of its own, which extends that of the type.
  explicit Request(const QueryType& type, std::unique_ptr<Query> query = nullptr);

  const QueryType& type() const { return *type_; }
  const Declaration& declaration() const { return declaration_; }
  Query& query() const { return *query_; }

  /// By its name, its keyword, or its opposite's name. Null if there is none.
  const Parameter* find(std::string_view name) const;
  /// A flag also takes the text "true" or "false". Throws ArgumentError, which names the parameter.
  void set(std::string_view name, Value value);
  /// The same, but the error has the cause alone.
  void set(const Parameter& parameter, Value value);
  /// Whether it was set, and last to anything but false.
  bool has(std::string_view name) const;
  /// Whether it was ever set to this.
  bool has(std::string_view name, const Value& value) const;

  void pack(Packer& packer) const;
  static Request unpack(Unpacker& unpacker);

 private:
  const QueryType* type_;
  std::unique_ptr<Query> query_;
  Declaration declaration_;
  std::vector<std::pair<const Parameter*, Value>> settings_;
};

}  // namespace psidx::service
