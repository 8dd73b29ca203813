#include "service/query.hpp"

#include <algorithm>
#include <utility>

namespace psidx::service {
namespace {

std::vector<QueryType>& query_types() {
  static std::vector<QueryType> types;
  return types;
}

}  // namespace

void Query::join(Rows& rows) const {
  const Columns all = columns();
  const auto patterns = std::ranges::find(all, Column::Type::pattern, &Column::type);
  if (patterns != all.end()) rows.sort_by(patterns - all.begin());
}

Strings Query::check(PatternChecker& checker, const Batch& batch) {
  return checker.check(batch.patterns, batch.labels, batch.are_reads);
}

Totals Query::answer(const Batch& batch) {
  return search(batch, [&](const Rows& rows) { present(batch, rows); });
}

void Query::declare_patterns(Declaration& declare, std::string_view noun) {
  declare.pattern_noun = noun;
  declare.flag("--skip-bad", rules_.skip_bad, "Leave out those that cannot be read, and count them");
  declare.flag("--strict", rules_.strict, "Make each warning about them an error");
  declare.flag("raw_bytes", rules_.raw_bytes, "A pattern need not be UTF-8").only({Content::text});
  declare.flag("reads", rules_.reads, "The patterns are reads, in which N is a no-call").only({Content::dna});
}

void Query::declare_sources(Declaration& declare) {
  declare.texts(
      "--source", "GLOB", source_globs_,
      "Keep to the sources whose name or path matches, or with a leading ! to the others; may be repeated");
}

void Query::declare_show(Declaration& declare) {
  declare.texts("--show", "NAME", shown_,
                "Add a last column: a kept field, source, or a sequence's header; may be repeated");
}

const SourceChoice& Query::chosen() const {
  if (!chosen_) chosen_.emplace(index(), source_globs_);
  return *chosen_;
}

void Query::note_if_sources_are_unknown() const {
  const Index* const opened = std::get_if<Index>(index_);
  if (opened == nullptr || opened->content() == Content::text || opened->sources().are_stored()) return;
  sink().take_note(
      opened->path().string() +
      ": stores no sources, as it is of an older format or was built from memory, so its sequences "
      "are one source, 'unknown'; build it again from its files to tell them apart");
}

Column Query::group_column(Grouping grouping) const {
  if (grouping == Grouping::record) return record_column();
  const Sources all = sources_of(*index_);
  return {"source", Column::Type::lookup, [all](std::uint64_t source) { return all.name(source); },
          all.size()};
}

Column Query::record_column(std::string name) const {
  const auto column_for = [&](const auto& opened) {
    return Column{std::move(name), Column::Type::record,
                  [opened](std::uint64_t record) { return opened.name(record); }, opened.record_count()};
  };
  return std::visit(column_for, *index_);
}

std::span<const QueryType> QueryType::all() { return query_types(); }

const QueryType& QueryType::find(std::string_view name, bool is_for_words) {
  for (const QueryType& type : all()) {
    if (type.name == name && (type.group == Group::words) == is_for_words) return type;
  }
  throw ArgumentError("there is no query '" + std::string(name) + "' for this kind of index");
}

void QueryType::add(const QueryType& type) {
  query_types().insert(std::ranges::upper_bound(query_types(), type.name, {}, &QueryType::name), type);
}

}  // namespace psidx::service
