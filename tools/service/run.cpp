#include "service/run.hpp"

#include <algorithm>
#include <exception>
#include <numeric>
#include <utility>
#include <vector>

#include "psidx/interruption.hpp"
#include "service/packing.hpp"

namespace psidx::service {
namespace {

/// Ends a search whose sink has had all the rows that it wants.
class LimitReached : public std::exception {};

/// The places of the groups of patterns in which the checker skipped none.
std::vector<std::uint64_t> places_kept(const PatternChecker& checker, std::size_t patterns,
                                       std::size_t group_size) {
  std::vector<std::uint64_t> places(patterns / group_size);
  std::iota(places.begin(), places.end(), 0);
  std::erase_if(places, [&](std::uint64_t group) {
    return std::ranges::binary_search(checker.skipped(), group, {},
                                      [&](std::uint64_t place) { return place / group_size; });
  });
  return places;
}

}  // namespace

std::string answer_task(const Index& part, std::string_view task, unsigned threads) {
  Unpacker unpacker(task);
  const Request request = Request::unpack(unpacker);
  const std::vector<std::string_view> patterns = unpacker.texts();
  const AnyIndex index = part;
  const Environment environment{.threads = threads};
  Query& query = request.query();
  query.index_ = &index;
  query.environment_ = &environment;

  Rows all;
  const Totals totals = query.search({patterns}, [&](const Rows& rows) { all.append(rows); });
  Packer reply;
  all.pack(reply.numbers(totals));
  return reply.finish();
}

Run::Run(Request& request, AnyIndex index, Sink& sink, RunOptions options)
    : request_(request),
      query_(request.query()),
      index_(std::move(index)),
      sink_(sink),
      options_(std::move(options)) {
  query_.index_ = &index_;
  query_.environment_ = &options_.environment;
  query_.sink_ = &sink;
  query_.window_ = &window_;
  query_.give_ = [this](const Rows& rows, const Batch& batch) { give(rows, batch); };
  if (query_.division() == Division::client || !std::holds_alternative<Index>(index_))
    options_.workers = nullptr;

  // A glob that matches nothing is refused here, before any worker is asked.
  if (std::holds_alternative<Index>(index_)) static_cast<void>(query_.chosen());
  Columns columns = query_.columns();
  shown_ = ShownColumns(index_, query_.shown_, columns);
  sink.begin(columns);
  if (shown_.has_source()) query_.note_if_sources_are_unknown();
  query_.begin();
  if (std::optional<SearchOptions> search = query_.checked_for()) {
    const PatternRules& rules = query_.rules();
    search->skip_bad = rules.skip_bad;
    search->strict = rules.strict;
    search->raw_bytes = rules.raw_bytes;
    search->on_notice = options_.environment.on_notice;
    checker_.emplace(std::get<Index>(index_), *search);
  }
  if (options_.workers != nullptr) query_.validate();
}

void Run::add(const Batch& batch) {
  guarded([&] {
    if (options_.workers == nullptr && checker_ && query_.answer_unchecked(batch, *checker_))
      return sink_.end_batch();
    check_and_answer(batch);
  });
}

void Run::add(const std::function<PatternReader()>& open) {
  guarded([&] {
    PatternReader reader = open();
    if (options_.workers == nullptr && checker_ && query_.answer_unchecked(&reader, *checker_))
      return sink_.end_batch();
    while (reader.next())
      check_and_answer({reader.patterns(), reader.labels(), reader.qualities(), reader.has_reads()});
  });
}

Outcome Run::finish() {
  guarded([&] {
    if (request_.declaration().pattern_noun.empty()) answer({});
    while (!waiting_.empty()) receive_oldest();
  });
  if (checker_) checker_->report();
  if (!outcome_.has_more) query_.end();
  return outcome_;
}

void Run::guarded(const std::function<void()>& step) {
  if (outcome_.has_more) return;
  try {
    // A scope would hide the adapter's own, so there is none without need.
    std::optional<InterruptionScope> interruptions;
    if (options_.deadline || options_.stop.stop_possible()) interruptions.emplace([this] { check_stop(); });
    try {
      check_stop();
      step();
    } catch (const Error&) {
      // The batches that come before a fault in the patterns are answered, as they are without workers.
      while (!is_receiving_ && !waiting_.empty()) receive_oldest();
      throw;
    }
  } catch (const LimitReached&) {
    outcome_.has_more = true;
  } catch (...) {
    if (checker_) checker_->report();  // It bears on the rows that were given.
    throw;
  }
}

void Run::check_stop() const {
  if (options_.stop.stop_requested()) throw Cancelled("the query was cancelled");
  if (options_.deadline && std::chrono::steady_clock::now() >= *options_.deadline)
    throw DeadlinePassed("the query ran out of time");
}

void Run::check_and_answer(Batch batch) {
  const std::size_t group_size = request_.declaration().takes_pairs ? 2 : 1;
  const Strings given_labels = batch.labels.empty() ? batch.patterns : batch.labels;
  if (checker_) batch.patterns = query_.check(*checker_, batch);
  batch.labels = given_labels;
  if (!checker_ || (group_size == 1 && checker_->skipped().empty())) return answer(batch);

  const std::vector<std::uint64_t> places = places_kept(*checker_, batch.patterns.size(), group_size);
  std::vector<std::string_view> labels(places.size());
  std::ranges::transform(places, labels.begin(),
                         [&](std::uint64_t place) { return given_labels[place * group_size]; });
  answer({checker_->without_skipped(batch.patterns, group_size), labels,
          checker_->without_skipped(batch.qualities, group_size), batch.are_reads, places});
}

void Run::answer(const Batch& batch) {
  check_stop();
  if (options_.workers == nullptr) return end_batch(batch, query_.answer(batch));

  Packer packer;
  request_.pack(packer);
  const std::string task = packer.texts(batch.patterns).finish();
  const Index& index = std::get<Index>(index_);
  // A search of no shard refuses wrong options before any worker is asked.
  if (!std::exchange(has_sent_, true)) answer_task(index.part(0, 0), task, 1);
  options_.workers->send(index, query_.division(), task);
  waiting_.push_back(Packer()
                         .texts(batch.patterns)
                         .texts(batch.labels)
                         .texts(batch.qualities)
                         .numbers(batch.places)
                         .finish());
  while (options_.workers->are_busy()) receive_oldest();
}

void Run::receive_oldest() {
  is_receiving_ = true;
  check_stop();
  Unpacker copy(waiting_.front());
  const std::vector<std::string_view> patterns = copy.texts();
  const std::vector<std::string_view> labels = copy.texts();
  const std::vector<std::string_view> qualities = copy.texts();
  const std::vector<std::uint64_t> places = copy.numbers();
  const Batch batch{.patterns = patterns, .labels = labels, .qualities = qualities, .places = places};

  const bool streams = query_.division() == Division::by_shard;
  Totals totals;
  Rows rows;
  options_.workers->receive([&](std::string_view reply) {
    Unpacker unpacker(reply);
    const Totals more = unpacker.numbers();
    totals.resize(more.size());
    std::ranges::transform(totals, more, totals.begin(), std::plus());
    streams ? query_.present(batch, Rows::unpack(unpacker)) : rows.append(Rows::unpack(unpacker));
  });
  if (!streams) {
    if (query_.division() == Division::by_worker) query_.join(rows);
    query_.present(batch, rows);
  }
  end_batch(batch, std::move(totals));
  waiting_.pop_front();
  is_receiving_ = false;
}

void Run::end_batch(const Batch& batch, Totals totals) {
  query_.end_batch(batch, totals);
  sink_.end_batch();
  outcome_.totals = std::move(totals);
}

void Run::give(const Rows& rows, const Batch& batch) {
  check_stop();
  const std::uint64_t skipped = std::min<std::uint64_t>(window_.offset, rows.size());
  const std::uint64_t taken = std::min(window_.limit, rows.size() - skipped);
  window_.offset -= skipped;
  window_.limit -= taken;
  if (taken > 0 && (taken < rows.size() || !shown_.empty())) {
    std::vector<std::size_t> places(taken);
    std::iota(places.begin(), places.end(), skipped);
    sink_.take_rows(shown_.added_to(rows.select(places)), batch);
  } else if (taken > 0) {
    sink_.take_rows(rows, batch);
  }
  if (skipped + taken < rows.size()) throw LimitReached();
}

}  // namespace psidx::service
