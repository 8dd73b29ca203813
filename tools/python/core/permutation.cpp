#include <variant>

#include "bridge.hpp"
#include "psidx/index/info.hpp"
#include "psidx/permutation/function.hpp"

namespace psidx::python {
namespace {

using NumberArray = nb::ndarray<const std::int64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

Numbers copy_numbers(const NumberArray& array) {
  const std::span values(array.data(), array.size());
  if (const auto negative = std::ranges::find_if(values, [](std::int64_t value) { return value < 0; });
      negative != values.end()) {
    throw ArgumentError(std::to_string(*negative) + " is negative");
  }
  return {values.begin(), values.end()};
}

void raise_to(const CompressedPermutation& permutation, std::span<std::uint64_t> elements, std::int64_t k) {
  if (k == 1) {
    permutation.apply_many(elements);
  } else if (k == -1) {
    permutation.invert_many(elements);
  } else if (k != 0) {
    throw ArgumentError("a power other than 1, 0 and -1 needs a permutation built with powers=True");
  } else if (const std::uint64_t largest = std::ranges::max(elements); largest >= permutation.size()) {
    throw ArgumentError(std::to_string(largest) + " is out of range");
  }
}

void raise_to(const PermutationPowers& powers, std::span<std::uint64_t> elements, std::int64_t k) {
  powers.power_many(elements, k);
}

void raise_to(const CompressedFunction& function, std::span<std::uint64_t> elements, std::int64_t k) {
  if (k < 0) throw ArgumentError("a function has no negative powers; ask for its preimages");
  function.power_many(elements, k);
}

/// Whatever `psidx perm encode` can write.
class Mapping {
 public:
  Mapping(const std::filesystem::path& path, bool verify)
      : stored_(without_gil([&] { return open(path, {.verify = verify}); })) {}

  nb::dict info() const {
    nb::dict facts;
    facts["kind"] = std::array{"permutation", "powers", "function"}[stored_.index()];
    std::visit(
        [&](const auto& stored) {
          facts["size"] = stored.size();
          facts["bits"] = stored.size_in_bits();
          facts["encoder"] = encoder_name(stored.encoder());
        },
        stored_);
    return facts;
  }

  nb::object power_many(const NumberArray& array, std::int64_t k) const {
    Numbers elements = copy_numbers(array);
    constexpr std::size_t slice = 1 << 16;
    without_gil([&] {
      for (std::size_t first = 0; first < elements.size(); first += slice) {
        const auto some = std::span(elements).subspan(first, std::min(slice, elements.size() - first));
        std::visit([&](const auto& stored) { raise_to(stored, some, k); }, stored_);
        check_interruption();
      }
    });
    return to_array(std::move(elements));
  }

  nb::object preimages(std::uint64_t element, std::uint64_t k) const {
    const auto* const function = std::get_if<CompressedFunction>(&stored_);
    if (function == nullptr) throw ArgumentError("a permutation has one preimage; apply a negative power");
    return to_array(without_gil([&] { return function->preimages(element, k); }));
  }

 private:
  using Stored = std::variant<CompressedPermutation, PermutationPowers, CompressedFunction>;

  static Stored open(const std::filesystem::path& path, const OpenOptions& options) {
    const MappingKind kind = mapping_kind(path);
    if (kind == MappingKind::powers) return PermutationPowers::open(path, options);
    if (kind == MappingKind::function) return CompressedFunction::open(path, options);
    return CompressedPermutation::open(path, options);
  }

  Stored stored_;
};

void build_mapping(const NumberArray& array, const std::filesystem::path& output, std::string_view kind,
                   const std::string& encoder, bool monotone, bool balanced, bool force) {
  using enum PermutationEncoder;
  const PermutationOptions options{.encoder = choose<PermutationEncoder>("encoder", encoder,
                                                                         {{"auto", automatic},
                                                                          {"runs", runs},
                                                                          {"strict", strict},
                                                                          {"shuffled", shuffled},
                                                                          {"packed", packed}}),
                                   .shape = balanced ? TreeShape::balanced : TreeShape::hu_tucker,
                                   .monotone = monotone};
  const Numbers values = copy_numbers(array);
  const Unlocked unlocked;
  const auto save = [&](const auto& mapping) {
    check_signals();
    mapping.save(output, force);
  };
  if (kind == "function") {
    save(CompressedFunction(values, options));
  } else if (kind == "powers") {
    save(PermutationPowers(values, options));
  } else {
    save(CompressedPermutation(values, options));
  }
}

}  // namespace

void bind_permutation(nb::module_& module) {
  module.def("build_mapping", build_mapping);
  module.def("verify_file", verify_file, nb::call_guard<Unlocked>());
  nb::class_<Mapping>(module, "Mapping")
      .def(nb::init<std::filesystem::path, bool>())
      .def("info", &Mapping::info)
      .def("power_many", &Mapping::power_many)
      .def("preimages", &Mapping::preimages);
}

}  // namespace psidx::python
