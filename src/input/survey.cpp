#include "psidx/input/survey.hpp"

#include <utility>

#include "input/record_reader.hpp"

namespace psidx {
namespace {

class LengthSink : public detail::RecordSink {
 public:
  explicit LengthSink(std::function<void(std::uint64_t)> handler) : handler_(std::move(handler)) {}

  void begin_record(const detail::RecordHead&) override { length_ = 0; }
  void append(std::string_view bytes) override { length_ += bytes.size(); }
  void end_record() override { handler_(length_); }

 private:
  std::function<void(std::uint64_t)> handler_;
  std::uint64_t length_ = 0;
};

}  // namespace

std::vector<std::string> input_files(std::span<const std::string> inputs, const NoticeHandler& on_notice) {
  std::vector<std::string> paths;
  for (detail::InputFile& file : detail::list_inputs(inputs, on_notice))
    paths.push_back(std::move(file.path));
  return paths;
}

bool survey_records(const std::string& file, const InputOptions& options,
                    const std::function<void(std::uint64_t)>& handler, const NoticeHandler& on_notice) {
  LengthSink sink(handler);
  return detail::read_records(detail::list_inputs({&file, 1}, on_notice), options, sink, on_notice);
}

}  // namespace psidx
