#include "relay.hpp"

#include <deque>
#include <vector>

#include "message.hpp"

namespace psidx::cli {
namespace {

Relay::Strings check_plainly(PatternChecker& checker, Relay::Strings labels, Relay::Strings patterns) {
  return checker.check(patterns, labels);
}

}  // namespace

Relay::Relay(const Index& index, const Console& console, Division division, Handler take, Check check)
    : index_(&index),
      workers_(console.workers()),
      division_(division),
      take_(std::move(take)),
      check_(check ? std::move(check) : check_plainly) {}

void Relay::pass(PatternChecker& checker, Strings labels, Strings patterns) const {
  pass_all([&](const Handler& give) { give({labels, check_(checker, labels, patterns)}); });
}

void Relay::pass(PatternChecker& checker, PatternReader& reader) const {
  pass_all([&](const Handler& give) {
    std::vector<std::string_view> qualities;
    while (reader.next()) {
      const Strings patterns = check_(checker, reader.labels(), reader.patterns());
      qualities.assign(reader.qualities().begin(), reader.qualities().end());
      for (std::size_t i = 0; i < qualities.size(); ++i) {
        if (qualities[i].size() != patterns[i].size() || patterns[i] == blank_pattern) qualities[i] = {};
      }
      give({reader.labels(), patterns, qualities});
    }
  });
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
