/// What grep finds on a worker of psidx-cluster, on its way to the client's printer.
#pragma once

#include <optional>

#include "message.hpp"
#include "psidx/search/grep.hpp"

namespace psidx::cli {

class GrepSink {
 public:
  virtual ~GrepSink() = default;

  virtual void take_line(const GrepLine& line) = 0;
  /// There is a count under -c, and none under -l and -L.
  virtual void take_file(std::string_view path, std::optional<std::uint64_t> count) = 0;
};

class GrepRecorder final : public GrepSink {
 public:
  void take_line(const GrepLine& line) override;
  void take_file(std::string_view path, std::optional<std::uint64_t> count) override;
  std::string finish(bool has_match);

 private:
  MessageWriter reply_;
};

class GrepReplayer {
 public:
  GrepReplayer(GrepSink& sink, const GrepOptions& options) : sink_(&sink), options_(&options) {}

  /// Returns whether any line of that part matches.
  bool replay(std::string_view reply);

 private:
  void replay_line(MessageReader& reader);

  GrepSink* sink_;
  const GrepOptions* options_;
  std::vector<std::string_view> matches_;
};

}  // namespace psidx::cli
