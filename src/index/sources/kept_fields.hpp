#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "index/records/headers.hpp"
#include "index/records/names.hpp"
#include "io/formats/record_sink.hpp"

namespace psidx::detail {

/// Fields of a data set that are stored beside its records, a column each, in Zstandard frames.
class KeptFields {
 public:
  class Builder {
   public:
    void add_record(const RecordHead& head);
    /// Goes on with the `kept` ranges of an index's records.
    void add_records(const std::optional<KeptFields>& fields, std::span<const Range> kept);

    [[nodiscard]] u64 bytes() const;
    /// Nothing, if no field was kept.
    std::optional<KeptFields> finish() &&;

   private:
    struct Column {
      std::string name;
      Headers::Builder values;
      u64 size = 0;

      /// The records before this one that it lacks get empty values.
      void set(u64 record, std::string_view value);
    };

    Column& column(std::string_view name);

    std::vector<Column> columns_;
    u64 size_ = 0;
  };

  [[nodiscard]] std::vector<std::string> names() const;
  /// Null if the field is not here.
  [[nodiscard]] const Headers* column(std::string_view name) const;

  void fields(Archive& archive);

 private:
  Names names_;
  std::vector<Headers> columns_;
};

/// The kept fields of a run of records, which is a whole index or one of its shards.
struct KeptShare {
  const std::optional<KeptFields>* fields;
  u64 first_record;
};

/// As `Index::kept_fields` and `Index::kept_values`, for records that exist. `index` is for messages.
std::vector<std::string> kept_names(std::span<const KeptShare> shares);
std::vector<std::string> read_kept(std::span<const KeptShare> shares, std::string_view field,
                                   std::span<const u64> records, std::string_view index);

}  // namespace psidx::detail
