#include <optional>
#include <utility>

#include "api/handle.hpp"
#include "build/steps/build_files.hpp"
#include "build/steps/construction.hpp"
#include "io/formats/gaps.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"

namespace psidx {

IndexBuilder::IndexBuilder(const BuildOptions& options)
    : construction_(std::make_unique<detail::Construction>(options)) {}
IndexBuilder::IndexBuilder(IndexBuilder&&) noexcept = default;
IndexBuilder& IndexBuilder::operator=(IndexBuilder&&) noexcept = default;
IndexBuilder::~IndexBuilder() = default;

std::unique_ptr<detail::Construction> IndexBuilder::take() {
  if (!construction_) throw ArgumentError("this IndexBuilder has finished or failed; make a new one");
  return std::move(construction_);
}

IndexBuilder& IndexBuilder::add_text(std::string_view name, std::string_view bytes) {
  auto construction = take();
  if (name.empty()) throw ArgumentError("a record's name cannot be empty");
  construction->add_record({name, {}, InputFormat::text}, bytes);
  construction_ = std::move(construction);
  return *this;
}

IndexBuilder& IndexBuilder::add_sequence(std::string_view header, std::string_view letters) {
  auto construction = take();
  const std::string_view name = detail::sequence_name(header);
  if (header.find_first_of("\r\n") != std::string_view::npos) {
    throw InputError(std::string(name) + ": a header is one line");
  }
  if (const std::size_t good = detail::count_sequence_symbols(letters); good < letters.size()) {
    throw InputError(std::string(name) + ": " + detail::describe_byte(letters[good]) + ", at offset " +
                     std::to_string(good) + ", cannot be part of a sequence");
  }
  std::string ungapped;
  if (const std::optional<bool> ungap = construction->options().input.ungap;
      ungap != false && detail::has_gaps(letters)) {
    if (!ungap) detail::fail_at_gaps("the record " + std::string(name));
    detail::drop_gaps(ungapped = letters);
    letters = ungapped;
  }
  construction->add_record({name, header, InputFormat::fasta}, letters);
  construction_ = std::move(construction);
  return *this;
}

IndexBuilder& IndexBuilder::add_files(std::span<const std::string> inputs, RecordSlice slice) {
  auto construction = take();
  construction->add_files(inputs, detail::list_some_inputs(inputs, construction->options()), slice);
  construction_ = std::move(construction);
  return *this;
}

BuildSummary IndexBuilder::save(const std::filesystem::path& output) {
  const auto construction = take();
  return construction->save(
      detail::index_output(output, construction->files_read(), construction->options()));
}

Index IndexBuilder::finish() {
  return detail::Handle::index(take()->finish_in_memory("the index in memory"));
}

}  // namespace psidx
