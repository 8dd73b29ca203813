/// The options, columns and phrases that several queries share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "service/query.hpp"

namespace psidx::service {

void declare_strand(Declaration& declare, Strand& strand,
                    std::string_view help = "The strands of DNA to search (default: both)");
void declare_circular(Declaration& declare, Circles& circles);
void declare_iupac(Declaration& declare, std::optional<bool>& iupac);
void declare_normalize(Declaration& declare, bool& normalize);

/// The options -C, -B and -A.
struct ContextOptions {
  std::optional<std::uint64_t> both;
  std::optional<std::uint64_t> before;
  std::optional<std::uint64_t> after;

  void declare(Declaration& declare, std::string_view unit, std::string_view help_both,
               std::string_view help_before, std::string_view help_after);
  /// None if no context was asked for.
  std::optional<Flanks> flanks() const;
};

/// A query that looks for patterns as `Index::count` and `Index::locate` do.
class PatternSearch : public Query {
 public:
  Division division() const override;
  std::optional<SearchOptions> checked_for() const override { return options(); }

 protected:
  /// Declares the patterns, and how a hit may differ from one.
  void declare_search(Declaration& declare);
  virtual SearchOptions options() const;

  SearchOptions search_;
};

/// A query of a word index.
class WordSearch : public Query {
 public:
  Division division() const override { return Division::client; }

 protected:
  WordIndex searched() const { return words().normalizing(normalize_); }

  bool normalize_ = true;
};

/// BED6, and then left, match and right if there is context.
Columns hit_columns(Column record, bool has_context);

/// Tells of the patterns that have more hits than `max_hits` let through, if there are any.
void note_more_hits(Sink& sink, std::uint64_t patterns, std::uint64_t max_hits);

/// For the end of a title: ", with up to 2 mismatches", or nothing.
std::string with_differences(const SearchOptions& options);

}  // namespace psidx::service
