#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/records/record_reader.hpp"
#include "io/stream/byte_stream.hpp"
#include "support/files.hpp"

namespace psidx::test {

using Strings = std::vector<std::string>;

inline InputOptions in_format(InputFormat format, std::string encoding = {}) {
  return {.format = format, .encoding = std::move(encoding)};
}

/// All that came of reading some inputs.
struct Reading final : detail::RecordSink {
  explicit Reading(const Strings& inputs, const InputOptions& options = {},
                   const detail::ReadingContext& context = {}) {
    const auto listen = [this](Severity severity, std::string_view message) {
      (severity == Severity::note ? notes : warnings).emplace_back(message);
    };
    sequences =
        detail::read_records(detail::list_inputs(inputs, options, listen), options, *this, listen, context);
  }

  void begin_record(const detail::RecordHead& head) override {
    names.emplace_back(head.name);
    headers.emplace_back(head.header);
  }
  void append(std::string_view bytes) override { unfinished += bytes; }
  void end_record() override { texts.push_back(std::exchange(unfinished, {})); }

  Strings names;
  Strings headers;
  Strings texts;
  Strings notes;
  Strings warnings;
  std::string unfinished;
  bool sequences = false;
};

inline Reading read_named(const std::string& name, std::string_view bytes, const InputOptions& options = {}) {
  const TemporaryFolder folder;
  return Reading({folder.write(name, bytes)}, options);
}

/// A stream that yields `bytes` at most `step` at a time, as a slow pipe does.
inline detail::ByteStream trickle(std::string_view bytes, std::size_t step) {
  class Source final : public detail::ByteSource {
   public:
    Source(std::string_view all, std::size_t most) : rest_(all), most_(most) {}

    std::size_t read(std::span<char> room) override {
      const std::size_t count = rest_.copy(room.data(), std::min(most_, room.size()));
      rest_.remove_prefix(count);
      return count;
    }

   private:
    std::string_view rest_;
    std::size_t most_;
  };
  return {"pipe", std::make_unique<Source>(bytes, step)};
}

}  // namespace psidx::test
