#include "relay.hpp"

#include <deque>
#include <vector>

#include "message.hpp"

namespace psidx::cli {
namespace {

Relay::Strings check_plainly(PatternChecker& checker, Relay::Strings labels, Relay::Strings patterns,
                             bool are_reads) {
  return checker.check(patterns, labels, are_reads);
}

}  // namespace

Relay::Relay(const Index& index, const Console& console, Division division, Handler take, Check check)
    : index_(&index),
      workers_(console.workers()),
      division_(division),
      take_(std::move(take)),
      check_(check ? std::move(check) : check_plainly) {}

Relay& Relay::in_groups_of(std::size_t size) {
  group_size_ = size;
  return *this;
}

void Relay::pass(PatternChecker& checker, Strings labels, Strings patterns) const {
  pass_all([&](const Handler& give) { give_checked(checker, {labels, patterns}, false, give); });
}

void Relay::pass(PatternChecker& checker, PatternReader& reader) const {
  pass_all([&](const Handler& give) {
    while (reader.next())
      give_checked(checker, {reader.labels(), reader.patterns(), reader.qualities()}, reader.has_reads(),
                   give);
  });
}

void Relay::give_checked(PatternChecker& checker, PatternBatch batch, bool are_reads,
                         const Handler& give) const {
  batch.patterns = check_(checker, batch.labels, batch.patterns, are_reads);
  if (checker.skipped().empty()) return give(batch);
  const auto labels = checker.without_skipped(batch.labels, group_size_);
  if (labels.empty()) return;
  give({labels, checker.without_skipped(batch.patterns, group_size_),
        checker.without_skipped(batch.qualities, group_size_)});
}

void Relay::pass_all(const std::function<void(const Handler&)>& read) const {
  if (workers_ == nullptr) return read(take_);

  // The reader moves on while the workers search, so each batch waits here as a copy.
  std::deque<std::string> waiting;
  bool is_taking = false;
  const auto take_oldest = [&] {
    is_taking = true;
    std::vector<std::string> replies;
    workers_->receive([&](std::string_view reply) {
      replies.emplace_back(reply);
      return true;
    });
    MessageReader copy(waiting.front());
    take_({copy.texts(), copy.texts(), copy.texts(), replies});
    waiting.pop_front();
    is_taking = false;
  };
  try {
    read([&](const PatternBatch& batch) {
      workers_->send(*index_, division_, batch.patterns);
      waiting.push_back(
          MessageWriter().texts(batch.labels).texts(batch.patterns).texts(batch.qualities).finish());
      while (workers_->are_busy()) take_oldest();
    });
  } catch (const Error&) {
    // psidx prints the batches that come before a fault in the patterns.
    while (!is_taking && !waiting.empty()) take_oldest();
    throw;
  }
  while (!waiting.empty()) take_oldest();
}

}  // namespace psidx::cli
