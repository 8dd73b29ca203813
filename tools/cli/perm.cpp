#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "frame/command.hpp"
#include "frame/header_option.hpp"
#include "psidx/error.hpp"
#include "psidx/input/integer_reader.hpp"
#include "psidx/permutation/disorder.hpp"
#include "psidx/permutation/function.hpp"
#include "service/format/table.hpp"
#include "verify_option.hpp"

namespace psidx::cli {
namespace {

using Numbers = std::vector<std::uint64_t>;

struct PermArguments {
  std::string input;
  std::string output;
  PermutationOptions options;
  bool balanced = false;
  bool powers = false;
  bool function = false;
  bool force = false;

  TreeShape shape() const { return balanced ? TreeShape::balanced : TreeShape::hu_tucker; }
};

struct PermApplyArguments {
  HeaderOption header;
  std::string file;
  OpenOptions opening;
  std::int64_t k = 1;
  std::vector<std::string> indexes;
};

/// Reads the file's numbers for `use`, and adds the file's name to any complaint about them.
void with_numbers(const PermArguments& arguments, Console& console,
                  const std::function<void(const Numbers&)>& use) {
  IntegerReader reader(arguments.input, console.notices());
  const Numbers values = reader.read_mapping(arguments.function);
  try {
    use(values);
  } catch (const InputError& error) {
    throw InputError(reader.name() + ": " + error.message());
  }
}

double per_value(std::uint64_t bits, std::uint64_t size) {
  return static_cast<double>(bits) / static_cast<double>(size);
}

void print_perm_stats(const Disorder& disorder, std::span<const EncoderSize> sizes, Console& console) {
  const std::initializer_list<std::pair<const char*, Disorder::Measure>> measures{
      {"runs", disorder.runs},
      {"strict_runs", disorder.strict_runs},
      {"head_runs", disorder.head_runs},
      {"upsequences", disorder.upsequences},
      {"monotone_runs", disorder.monotone_runs},
      {"monotone_sequences", disorder.monotone_sequences},
      {"cycles", disorder.cycles}};
  const std::string_view smallest = encoder_name(std::ranges::min(sizes, {}, &EncoderSize::bits).encoder);
  Output& out = console.out();
  if (console.json()) {
    out.append(fmt::format(R"({{"n":{})", disorder.size));
    for (const auto& [name, measure] : measures)
      out.append(fmt::format(R"(,"{0}":{1},"{0}_entropy":{2:.6f})", name, measure.count, measure.entropy));
    out.append(R"(,"encoders":{)");
    for (const EncoderSize& size : sizes)
      out.append(fmt::format(R"("{}":{{"bits":{},"bound":{}}},)", encoder_name(size.encoder), size.bits,
                             size.bound));
    out.drop_last();
    out.append(fmt::format("}},\"smallest\":\"{}\"}}\n", smallest));
    return;
  }
  out.append(fmt::format("{:<18} {:>12}\n\n{:<18} {:>12} {:>10}\n", "n", disorder.size, "measure", "count",
                         "entropy"));
  for (const auto& [name, measure] : measures)
    out.append(fmt::format("{:<18} {:>12} {:>10.3f}\n", name, measure.count, measure.entropy));
  out.append(fmt::format("\n{:<18} {:>12} {:>10} {:>12} {:>10}\n", "encoder", "bits", "per_value", "bound",
                         "per_value"));
  for (const EncoderSize& size : sizes) {
    out.append(fmt::format("{:<18} {:>12} {:>10.3f} {:>12} {:>10.3f}\n", encoder_name(size.encoder),
                           size.bits, per_value(size.bits, disorder.size), size.bound,
                           per_value(size.bound, disorder.size)));
  }
  out.append(fmt::format("\n{:<18} {:>12}\n", "smallest", smallest));
}

void encode_mapping(const PermArguments& arguments, Console& console) {
  check_mapping_output(arguments.output, arguments.input, arguments.force);
  PermutationOptions options = arguments.options;
  options.shape = arguments.shape();
  const auto save = [&](const auto& encoded) {
    const std::uint64_t bytes = encoded.save(arguments.output, arguments.force, arguments.input);
    console.note(fmt::format("{}: {} values, {} encoder, {:.3f} bits a value, {} bytes", arguments.output,
                             encoded.size(), encoder_name(encoded.encoder()),
                             per_value(encoded.size_in_bits(), encoded.size()), bytes));
  };
  with_numbers(arguments, console, [&](const Numbers& values) {
    if (arguments.function) {
      const CompressedFunction function(values, options);
      save(function);
      console.note(fmt::format("the forest takes {:.3f} bits a value; its degree entropy is {:.3f}",
                               per_value(function.forest_bits(), values.size()),
                               per_value(function.degree_entropy_bits(), values.size())));
    } else if (arguments.powers) {
      save(PermutationPowers(values, options));
    } else {
      save(CompressedPermutation(values, options));
    }
  });
}

/// Hands `answer` the indexes, from the command line or else from standard input, a batch at a time.
void for_each_index_batch(const PermApplyArguments& arguments, std::uint64_t size, Console& console,
                          const std::function<void(const Numbers&)>& answer) {
  const auto out_of_range = [&](const std::string& place, std::uint64_t index) {
    return ArgumentError(
        fmt::format("{}: index {} is out of range: indexes start at 0, and {} holds {} values", place, index,
                    place == arguments.file ? "it" : arguments.file, size));
  };
  Numbers batch;
  if (arguments.indexes.empty() || arguments.indexes == std::vector<std::string>{"-"}) {
    constexpr std::size_t batch_size = 4096;
    IntegerReader reader("-", console.notices());
    while (const auto index = reader.next()) {
      if (*index >= size) throw out_of_range(reader.place(), *index);
      batch.push_back(*index);
      if (batch.size() == batch_size) answer(std::exchange(batch, {}));
    }
  } else {
    for (const std::string& typed : arguments.indexes) {
      store(batch.emplace_back())(typed);
      if (batch.back() >= size) throw out_of_range(arguments.file, batch.back());
    }
  }
  answer(batch);
}

void print_images(const PermApplyArguments& arguments, std::uint64_t size, Console& console,
                  const std::function<void(Numbers&)>& map) {
  const Table table(true, {"index", "value"});
  Output& out = console.out();
  for_each_index_batch(arguments, size, console, [&](const Numbers& indexes) {
    Numbers images = indexes;
    map(images);
    for (std::size_t i = 0; i < images.size(); ++i) {
      if (console.json()) {
        table.row(out).number(indexes[i]).number(images[i]).end();
      } else {
        out.append_number(images[i]);
        out.append('\n');
      }
    }
    out.flush_if_full();
  });
}

void print_preimages(const PermApplyArguments& arguments, const CompressedFunction& function,
                     Console& console) {
  Output& out = console.out();
  for_each_index_batch(arguments, function.size(), console, [&](const Numbers& indexes) {
    for (const std::uint64_t index : indexes) {
      const Numbers preimages = function.preimages(index, 0 - static_cast<std::uint64_t>(arguments.k));
      out.append(console.json()
                     ? fmt::format("{{\"index\":{},\"preimages\":[{}]}}\n", index, fmt::join(preimages, ","))
                     : fmt::format("{}\n", fmt::join(preimages, " ")));
      out.flush_if_full();
    }
  });
}

void apply_mapping(PermApplyArguments& arguments, Console& console) {
  const std::int64_t k = arguments.k;
  const MappingKind kind = mapping_kind(arguments.file);
  arguments.header.print(console, {{kind == MappingKind::function && k < 0 ? "preimages" : "value"}});
  if (kind == MappingKind::function) {
    const auto function = CompressedFunction::open(arguments.file, arguments.opening);
    if (k < 0) {
      print_preimages(arguments, function, console);
    } else {
      print_images(arguments, function.size(), console,
                   [&](Numbers& batch) { function.power_many(batch, k); });
    }
  } else if (kind == MappingKind::powers) {
    const auto powers = PermutationPowers::open(arguments.file, arguments.opening);
    print_images(arguments, powers.size(), console, [&](Numbers& batch) { powers.power_many(batch, k); });
  } else {
    if (k < -1 || k > 1)
      throw ArgumentError(fmt::format("{}: answers only -k 1, 0 and -1; for -k {}, encode it with --powers",
                                      arguments.file, k));
    const auto permutation = CompressedPermutation::open(arguments.file, arguments.opening);
    print_images(arguments, permutation.size(), console, [&](Numbers& batch) {
      if (k == 1) permutation.apply_many(batch);
      if (k == -1) permutation.invert_many(batch);
    });
  }
}

PermArguments& declare_perm_input(Command& command) {
  auto& arguments = command.make<PermArguments>();
  command.operand("FILE", arguments.input, "Integers from 0, separated by white space or commas");
  command.flag("--monotone", arguments.options.monotone, "Admit descending runs and subsequences");
  command.flag("--balanced", arguments.balanced, "Merge runs in a balanced tree, not in Hu-Tucker's");
  return arguments;
}

void declare_perm_stats(Command& command) {
  const PermArguments& arguments = declare_perm_input(command);
  command.describe(
      "Each measure is a count of parts and the entropy of their sizes, in bits a value. Each encoder is "
      "built, "
      "and its size stands beside the bound of Barbay and Navarro, less that bound's o() terms.");
  command.example("psidx perm stats order.txt", "See which encoder suits a permutation");
  command.runs([&](Console& console) {
    with_numbers(arguments, console, [&](const Numbers& values) {
      print_perm_stats(measure_disorder(values),
                       measure_encoders(values, arguments.shape(), arguments.options.monotone), console);
    });
  });
}

void declare_perm_encode(Command& command) {
  PermArguments& arguments = declare_perm_input(command);
  command.option("-o,--output", "OUT", store(arguments.output), "The file to write").required();
  command.choice("--encoder", arguments.options.encoder,
                 {{"auto", PermutationEncoder::automatic},
                  {"runs", PermutationEncoder::runs},
                  {"strict", PermutationEncoder::strict},
                  {"shuffled", PermutationEncoder::shuffled},
                  {"packed", PermutationEncoder::packed}},
                 "The kind of order to exploit (default: auto, the smallest)");
  command.flag("--powers", arguments.powers, "Store the cycles, so that 'apply' takes any K");
  command.flag("--function", arguments.function,
               "Let values repeat: store any function of 0 ... n-1 into itself");
  command.flag("--force", arguments.force,
               "Let the output replace a file of another kind, or a read-only one");
  command.example("psidx perm encode order.txt -o order.perm", "Compress a permutation");
  command.example("psidx perm encode parents.txt --function -o tree.perm", "Compress a function");
  command.runs([&](Console& console) { encode_mapping(arguments, console); });
}

void declare_perm_apply(Command& command) {
  auto& arguments = command.make<PermApplyArguments>();
  command.operand("OUT", arguments.file, "A file from 'psidx perm encode'");
  declare_verify_option(command, arguments.opening);
  command.operands("I", arguments.indexes, "Indexes, from 0 (default: read from standard input)");
  command.option("-k,--power", "K", store(arguments.k),
                 "How many times to apply it; negative for the inverse (default: 1)");
  arguments.header.declare(command);
  command.describe(
      "Prints a line for each index. K other than 1, 0 and -1 needs a file made with --powers or --function. "
      "For "
      "a function, a negative K prints all the preimages, ascending, separated by spaces.");
  command.example("psidx perm apply order.perm 0 1 2", "The first three values");
  command.example("psidx perm apply order.perm -k -1 7", "The position of the value 7");
  command.runs([&](Console& console) { apply_mapping(arguments, console); });
}

void declare_perm(Command& command) {
  declare_perm_stats(command.subcommand("stats", "Measure a permutation's disorder and each encoder's size"));
  declare_perm_encode(command.subcommand("encode", "Compress a permutation or a function"));
  declare_perm_apply(command.subcommand("apply", "Apply a compressed permutation, its inverse or a power"));
  command.example("psidx perm encode order.txt -o order.perm", "Compress a permutation");
  command.example("psidx perm apply order.perm -k -1 7", "The position of the value 7");
}

const Subcommand perm_subcommand(Topic::other, "perm", "Compress and query permutations and functions",
                                 declare_perm);

}  // namespace
}  // namespace psidx::cli
