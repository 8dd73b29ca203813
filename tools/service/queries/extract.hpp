#pragma once

#include <optional>
#include <string>
#include <vector>

#include "psidx/index/extractor.hpp"
#include "service/queries/region_list.hpp"
#include "service/query.hpp"

namespace psidx::service {

/// Gives regions as rows, or as FASTA or plain text. The command extends it with files, to read and to write.
class ExtractQuery : public Query {
 public:
  void declare(Declaration& declare) override;
  Columns columns() const override;
  Division division() const override { return Division::client; }
  void begin() override;
  Totals search(const Batch& batch, const RowHandler& found) const override;

 protected:
  using Entry = RegionList::Entry;

  virtual bool has_regions() const { return !regions_.empty(); }
  virtual void add_regions(RegionReader& reader, RegionList& list) const;
  void add_typed(NamedRegion region, RegionList& list) const;
  /// Whether a region is in the chosen sources. If it is not, that is an error, or under `keep_going` a
  /// warning.
  bool is_chosen(const NamedRegion& region) const;

  /// Whether all regions go into one text, which must then tell them apart.
  virtual bool is_one_text() const { return environment().takes_text; }
  virtual void write(const Entry& entry, std::string_view text, bool is_first, bool is_last) const;

  std::vector<std::string> regions_;
  RegionOptions reading_;
  bool takes_all_ = false;
  bool uses_names_ = false;

 private:
  void give_rows(Extractor& extractor, const RegionList& list, const RowHandler& found) const;
  void give_text(Extractor& extractor, const RegionList& list) const;
  /// Streams each entry's parts as one.
  static void read(Extractor& extractor, const RegionList& list,
                   const std::function<void(const Entry&, std::string_view piece, bool is_last)>& take);

  mutable std::uint64_t unchosen_count_ = 0;
  bool reverses_ = false;
  std::optional<std::uint64_t> width_;
};

}  // namespace psidx::service
