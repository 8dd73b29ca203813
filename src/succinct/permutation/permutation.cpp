/// The public classes: they check arguments, and leave the work to the structures.

#include "psidx/permutation/permutation.hpp"

#include <numeric>

#include "psidx/error.hpp"
#include "psidx/permutation/function.hpp"
#include "store/output_file.hpp"
#include "store/user_files.hpp"
#include "succinct/permutation/function.hpp"

namespace psidx {
namespace {

using detail::u32;
using detail::u64;

/// What a file of the permutation kind holds. The alternatives are in the order of `MappingKind`.
struct StoredMapping {
  std::variant<detail::Encoding, detail::Cycles, detail::Function> structure;

  void fields(detail::Archive& archive) { archive.field("map", structure); }
};

StoredMapping read_mapping(const std::filesystem::path& path, const OpenOptions& options) {
  const detail::StoredFile file = detail::open_file(path, detail::FileKind::permutation);
  if (options.verify) file.verify();
  return file.read<StoredMapping>(detail::FileKind::permutation);
}

template <class Structure>
std::shared_ptr<const Structure> open_mapping(const std::filesystem::path& path, const OpenOptions& options) {
  const StoredMapping mapping = read_mapping(path, options);
  if (const auto* structure = std::get_if<Structure>(&mapping.structure))
    return std::make_shared<Structure>(*structure);
  constexpr std::array holders{"a permutation; open it as a CompressedPermutation",
                               "a permutation's cycles; open it as PermutationPowers",
                               "a function; open it as a CompressedFunction"};
  throw FormatError(path.string() + ": holds " + holders[mapping.structure.index()]);
}

detail::OutputFile mapping_output(const std::filesystem::path& path, bool force,
                                  const std::filesystem::path& source) {
  return {path, detail::FileKind::permutation, {&source, source.empty() ? 0U : 1U}, {.force = force}};
}

u64 save_mapping(const StoredMapping& mapping, const std::filesystem::path& path, bool force,
                 const std::filesystem::path& source) {
  return mapping_output(path, force, source).write(detail::FieldList(mapping));
}

void check_below(u64 index, u64 count, const char* what, const char* counted) {
  if (index < count) return;
  throw ArgumentError(std::string(what) + ' ' + std::to_string(index) +
                      " is out of range: it must be below the number of " + counted + ", " +
                      std::to_string(count));
}

void check_indexes(std::span<const u64> indexes, u64 size) {
  for (const u64 index : indexes)
    if (index >= size) check_below(index, size, "index", "values");
}

void check_cuts(std::span<const u64> cuts, u64 size, const PermutationOptions& options) {
  if (cuts.empty()) return;
  if (options.monotone || options.encoder == PermutationEncoder::shuffled ||
      options.encoder == PermutationEncoder::packed)
    throw ArgumentError("cuts need the runs or the strict encoder, and ascending runs");
  if (!std::ranges::is_sorted(cuts) || cuts.back() > size)
    throw ArgumentError("cuts must be in order, and at most the number of values, " + std::to_string(size));
}

Disorder::Measure measure_parts(std::span<const u64> lengths) {
  return {lengths.size(), detail::entropy(lengths)};
}

/// `starts` ends with the total.
Disorder::Measure measure_between(std::vector<u64> starts) {
  std::adjacent_difference(starts.begin(), starts.end(), starts.begin());
  return measure_parts(std::span(starts).subspan(1));
}

}  // namespace

std::string_view encoder_name(PermutationEncoder encoder) {
  constexpr std::array names{"auto", "runs", "strict", "shuffled", "packed"};
  return names.at(static_cast<std::size_t>(encoder));
}

MappingKind mapping_kind(const std::filesystem::path& path) {
  return static_cast<MappingKind>(read_mapping(path, {.verify = false}).structure.index());
}

void check_mapping_output(const std::filesystem::path& output, const std::filesystem::path& input,
                          bool force) {
  mapping_output(output, force, input);
}

Disorder measure_disorder(std::span<const u64> values) {
  detail::check_permutation(values);
  const std::vector<u64> runs = detail::run_lengths(values);
  const detail::StrictPartition strict(values, runs);
  return {.size = values.size(),
          .runs = measure_parts(runs),
          .strict_runs = measure_between(strict.starts),
          .head_runs = measure_parts(strict.per_run),
          .upsequences = measure_parts(detail::upsequences(values).lengths()),
          .monotone_runs = measure_parts(detail::monotone_run_lengths(values)),
          .monotone_sequences = measure_parts(detail::monotone_sequences(values).lengths()),
          .cycles = measure_between(detail::CycleList(values).starts)};
}

std::vector<EncoderSize> measure_encoders(std::span<const u64> values, TreeShape shape, bool monotone) {
  detail::check_permutation(values);
  return detail::Encoding::measure_all(values, shape, monotone);
}

CompressedPermutation::CompressedPermutation(std::span<const u64> values, const PermutationOptions& options,
                                             std::span<const u64> cuts) {
  check_cuts(cuts, values.size(), options);
  detail::check_permutation(values);
  encoding_ = std::make_shared<detail::Encoding>(values, options, cuts);
}

CompressedPermutation::CompressedPermutation(std::shared_ptr<const detail::Encoding> encoding)
    : encoding_(std::move(encoding)) {}

CompressedPermutation CompressedPermutation::open(const std::filesystem::path& path,
                                                  const OpenOptions& options) {
  return CompressedPermutation(open_mapping<detail::Encoding>(path, options));
}

u64 CompressedPermutation::save(const std::filesystem::path& path, bool force,
                                const std::filesystem::path& source) const {
  return save_mapping({*encoding_}, path, force, source);
}

u64 CompressedPermutation::size() const { return encoding_->size(); }
u64 CompressedPermutation::size_in_bits() const { return 8 * stored_bytes(*encoding_); }
PermutationEncoder CompressedPermutation::encoder() const { return encoding_->encoder(); }

u64 CompressedPermutation::apply(u64 position) const {
  apply_many({&position, 1});
  return position;
}

u64 CompressedPermutation::invert(u64 value) const {
  invert_many({&value, 1});
  return value;
}

void CompressedPermutation::apply_many(std::span<u64> positions) const {
  check_indexes(positions, size());
  encoding_->apply(positions);
}

void CompressedPermutation::invert_many(std::span<u64> values) const {
  check_indexes(values, size());
  encoding_->invert(values);
}

void CompressedPermutation::invert_range(u64 first, std::span<u64> positions) const {
  if (positions.empty()) return;
  check_indexes(std::array{first, first + positions.size() - 1}, size());
  encoding_->invert_range(first, positions);
}

bool CompressedPermutation::has_runs() const { return encoding_->has_runs(); }

u64 CompressedPermutation::run_count() const {
  if (!has_runs())
    throw ArgumentError("queries on runs need the runs or the strict encoder, and ascending runs");
  return encoding_->visit_runs([](const auto& runs) { return runs.run_count(); });
}

CompressedPermutation::Run CompressedPermutation::run(u64 index) const {
  check_below(index, run_count(), "run", "runs");
  const detail::Range found =
      encoding_->visit_runs([&](const auto& runs) { return runs.run(static_cast<u32>(index)); });
  return {found.begin, found.end};
}

std::optional<u64> CompressedPermutation::successor(u64 run, u64 value) const {
  check_below(run, run_count(), "run", "runs");
  if (value >= size()) return std::nullopt;
  detail::Range above{value + 1, size()};
  const auto label = static_cast<u32>(run);
  encoding_->visit_runs([&](const auto& runs) { runs.narrow({&above, 1}, {&label, 1}); });
  if (above.empty()) return std::nullopt;
  return apply(above.begin);
}

PermutationPowers::PermutationPowers(std::span<const u64> values, const PermutationOptions& options) {
  detail::check_permutation(values);
  cycles_ = std::make_shared<detail::Cycles>(values, options);
}

PermutationPowers::PermutationPowers(std::shared_ptr<const detail::Cycles> cycles)
    : cycles_(std::move(cycles)) {}

PermutationPowers PermutationPowers::open(const std::filesystem::path& path, const OpenOptions& options) {
  return PermutationPowers(open_mapping<detail::Cycles>(path, options));
}

u64 PermutationPowers::save(const std::filesystem::path& path, bool force,
                            const std::filesystem::path& source) const {
  return save_mapping({*cycles_}, path, force, source);
}

u64 PermutationPowers::size() const { return cycles_->size(); }
u64 PermutationPowers::size_in_bits() const { return 8 * stored_bytes(*cycles_); }
PermutationEncoder PermutationPowers::encoder() const { return cycles_->encoder(); }
u64 PermutationPowers::cycle_count() const { return cycles_->count(); }

u64 PermutationPowers::power(u64 position, std::int64_t k) const {
  power_many({&position, 1}, k);
  return position;
}

void PermutationPowers::power_many(std::span<u64> positions, std::int64_t k) const {
  check_indexes(positions, size());
  cycles_->power(positions, k);
}

CompressedFunction::CompressedFunction(std::span<const u64> values, const PermutationOptions& options) {
  detail::check_function(values);
  function_ = std::make_shared<detail::Function>(values, options);
}

CompressedFunction::CompressedFunction(std::shared_ptr<const detail::Function> function)
    : function_(std::move(function)) {}

CompressedFunction CompressedFunction::open(const std::filesystem::path& path, const OpenOptions& options) {
  return CompressedFunction(open_mapping<detail::Function>(path, options));
}

u64 CompressedFunction::save(const std::filesystem::path& path, bool force,
                             const std::filesystem::path& source) const {
  return save_mapping({*function_}, path, force, source);
}

u64 CompressedFunction::size() const { return function_->size(); }
u64 CompressedFunction::size_in_bits() const { return 8 * stored_bytes(*function_); }
PermutationEncoder CompressedFunction::encoder() const { return function_->encoder(); }
u64 CompressedFunction::forest_bits() const { return 8 * stored_bytes(function_->forest()); }
u64 CompressedFunction::degree_entropy_bits() const { return function_->degree_entropy_bits(); }

u64 CompressedFunction::power(u64 element, u64 k) const {
  power_many({&element, 1}, k);
  return element;
}

void CompressedFunction::power_many(std::span<u64> elements, u64 k) const {
  check_indexes(elements, size());
  function_->power(elements, k);
}

std::vector<u64> CompressedFunction::preimages(u64 element, u64 k) const {
  check_indexes({&element, 1}, size());
  return function_->preimages(element, k);
}

}  // namespace psidx
