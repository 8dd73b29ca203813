#include "psidx/input/survey.hpp"

#include <algorithm>
#include <utility>

#include "io/records/bad_inputs.hpp"
#include "io/records/record_reader.hpp"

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

std::vector<ChosenFile> choose_files(std::span<const std::string> inputs, const InputOptions& options,
                                     const NoticeHandler& on_notice) {
  const std::vector<detail::InputFile> files = detail::list_inputs(inputs, options, on_notice);
  const detail::ReadingContext context;
  const detail::ReadingRules rules(options, context);
  // A pipe is not looked at, since that would empty it.
  std::optional<detail::BadFileFinder> finder;
  if (rules.skip_bad && std::ranges::none_of(files, &detail::InputFile::is_pipe))
    finder.emplace(files, rules, context);
  detail::LeftOut left_out(on_notice);
  std::vector<ChosenFile> chosen;
  for (const detail::InputFile& file : files) {
    if (const auto fault = finder ? finder->fault_of(file, false) : std::nullopt) {
      left_out.add_file(*fault);
    } else {
      chosen.push_back({file.path, file.origin, file.path.substr(0, file.input_size)});
    }
  }
  left_out.report_total();
  return chosen;
}

std::vector<std::string> input_files(std::span<const std::string> inputs, const NoticeHandler& on_notice,
                                     const InputOptions& options) {
  std::vector<std::string> paths;
  for (ChosenFile& file : choose_files(inputs, options, on_notice)) paths.push_back(std::move(file.path));
  return paths;
}

bool survey_records(const std::string& file, const InputOptions& options,
                    const std::function<void(std::uint64_t)>& handler, const NoticeHandler& on_notice,
                    const std::function<void(const Message&)>& on_unused_field) {
  LengthSink sink(handler);
  return detail::read_records(detail::list_inputs({&file, 1}, options, on_notice), options, sink, on_notice,
                              {.is_part = true, .on_unused_field = on_unused_field});
}

}  // namespace psidx
