#include <filesystem>
#include <map>
#include <thread>

#include "base/available_memory.hpp"
#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "build/awkward.hpp"
#include "build/sort/blocks/suffix_sort.hpp"
#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

using detail::u64;

constexpr u64 mebibyte = u64{1} << 20;

u64 files_in(const std::string& folder) {
  const std::filesystem::directory_iterator files(folder);
  return static_cast<u64>(std::distance(begin(files), end(files)));
}

/// The budget that a refusal recommends.
u64 recommended_by(const detail::MemoryPlan& plan) {
  try {
    plan.refuse();
  } catch (const MemoryError& error) {
    const NamedOption& budget = error.message().mentions().back().option;
    CHECK(budget.name == "memory");
    std::size_t digits = 0;
    const auto& figure = std::get<std::string>(budget.value);
    const u64 number = std::stoull(figure, &digits);
    return number << (figure[digits] == 'G' ? 30 : 20);
  }
}

}  // namespace

TEST_CASE("records from memory and slices of files give the index of the same file") {
  const TemporaryFolder folder;
  const Strings all{folder.write("all.fa", ">x\nAAC\n>a one\nACgu\nNN\n>\n>b\nGGT\n>y\nC\n")};
  const Strings middle{folder.write("middle.fa", ">a one\nACgu\nNN\n>\n>b\nGGT\n")};
  const BuildSummary summary = build(middle, folder.path("file"));
  CHECK(summary.records == 3);
  CHECK(summary.symbols == 9);
  CHECK(summary.bytes == folder.read("file").size());

  IndexBuilder()
      .add_sequence("a one", "ACguNN")
      .add_sequence("", "")
      .add_sequence("b", "GGT")
      .save(folder.path("memory"));
  CHECK(folder.read("memory") == image_without_sources(folder.path("file")));
  IndexBuilder().add_files(all, {.first = 1, .count = 3}).save(folder.path("slice"));
  CHECK(image_without_sources(folder.path("slice")) == folder.read("memory"));

  CHECK(IndexBuilder().add_files(all, {.first = 4}).finish().name(0) == "y");
  CHECK(IndexBuilder().add_files(all, {.count = 0}).finish().content() == Content::dna);
  CHECK(IndexBuilder({.alphabet = Content::protein}).add_files(middle).finish().count("CGT") == 0);
  CHECK(IndexBuilder().add_files(middle).finish().count("CGT", {.strand = Strand::forward}) == 1);
  CHECK_THROWS_WITH(IndexBuilder().add_files(all).save(all[0]), Contains("also an input"));
}

TEST_CASE("a text or an index that is given again is not counted twice") {
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  build(Strings{folder.write("a.txt", "banana\nbandana\n")}, index);
  const std::string before = folder.read("index");
  CHECK(add(index, Strings{folder.path("./a.txt")}).records == 1);
  CHECK(folder.read("index") == before);
  merge(std::vector<std::filesystem::path>{index, folder.path("./index")}, folder.path("merged"));
  CHECK(folder.read("merged") == before);
}

TEST_CASE("a builder refuses what it cannot index, and is then spent") {
  CHECK_THROWS_AS(IndexBuilder({.sample = BuildOptions::max_sample + 1}), ArgumentError);
  CHECK_THROWS_AS(IndexBuilder({.alphabet = Content::text}), ArgumentError);
  CHECK_THROWS_AS(IndexBuilder().add_text("", "a"), ArgumentError);
  CHECK_THROWS_WITH(IndexBuilder().add_sequence("s", "AC GT"), Contains("offset 2"));
  IndexBuilder builder;
  CHECK_THROWS_AS(builder.add_text("t", "a").add_sequence("s", "A"), InputError);
  CHECK_THROWS_AS(builder.finish(), ArgumentError);
  CHECK(IndexBuilder().finish().count("a") == 0);
}

TEST_CASE("progress comes on the caller's thread, and can cancel at any stage") {
  struct Cancelled : std::exception {};
  const TemporaryFolder folder;
  const std::string index = folder.path("index");
  IndexBuilder().add_text("old", "banana").save(index);
  const std::string before = folder.read("index");
  const Strings inputs{folder.write("new.txt", std::string(100'000, 'a'))};

  const Strings stages{"reading", "sorting", "merging", "sampling", "writing"};
  for (auto last = stages.begin(); last != stages.end(); ++last) {
    Strings seen;
    const auto on_progress = [&, caller = std::this_thread::get_id()](const BuildProgress& progress) {
      if (std::this_thread::get_id() != caller) throw std::logic_error("on another thread");
      if (seen.empty() || seen.back() != progress.stage) seen.emplace_back(progress.stage);
      if (progress.stage == *last) throw Cancelled();
    };
    CHECK_THROWS_AS(add(index, inputs, {}, {.on_progress = on_progress}), Cancelled);
    CHECK(seen == Strings(stages.begin(), last + 1));
    CHECK(folder.read("index") == before);
    CHECK(files_in(folder.path()) == 2);
  }
}

TEST_CASE("work that is forgone shortens the rest of a stage, and does not move the bar") {
  u64 done = 0;
  detail::ProgressMeter progress([&](const BuildProgress& report) { done = report.done; });
  const auto done_after = [&](u64 units) {
    // Reports are some 50 ms apart.
    std::this_thread::sleep_for(std::chrono::milliseconds(60));
    progress.advance(units);
    return done;
  };
  progress.begin("sorting", 1024);
  progress.expect(4096);
  CHECK(done_after(2048) == 512);
  progress.forgo(1024);
  CHECK(done_after(0) == 512);
  CHECK(done_after(512) == 768);
  CHECK(done_after(512) == 1024);
}

TEST_CASE("work that knows of no meter still reports, and can be cancelled") {
  struct Cancelled : std::exception {};
  const unsigned threads = GENERATE(1, 2);
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  const auto has_time = [deadline] { return std::chrono::steady_clock::now() < deadline; };
  u64 reports = 0;
  detail::ProgressMeter progress([&](const BuildProgress& /*report*/) {
    // A handler may make a slow query, which must not call it again.
    const u64 own = ++reports;
    std::this_thread::sleep_for(std::chrono::milliseconds(60));
    detail::for_each_task(2, 0, [](u64 /*task*/) {});
    if (reports != own) throw std::logic_error("called from inside itself");
    if (reports == 3) throw Cancelled();
  });
  progress.begin("sorting", 1);
  const detail::ProgressScope polls(&progress);
  const detail::ThreadLimit limit(threads);

  SECTION("many short tasks") {
    const auto give_up_when_late = [&](u64 /*task*/) {
      if (!has_time()) throw std::runtime_error("never cancelled");
    };
    CHECK_THROWS_AS(detail::for_each_task(detail::max_size, threads, give_up_when_late), Cancelled);
  }
  SECTION("jobs in order") {
    const auto idle = [](int /*job*/) {};
    CHECK_THROWS_AS(
        detail::run_in_order<int>(threads, [&](int /*job*/) { return has_time(); }, idle, idle), Cancelled);
  }
  SECTION("a long loop on each thread") {
    const auto loop = [&](u64 /*task*/) {
      for (detail::PollCounter polling; has_time();) polling.step();
    };
    CHECK_THROWS_AS(detail::for_each_task(threads, threads, loop), Cancelled);
  }
  CHECK(has_time());
}

TEST_CASE("a long sort reports as it goes, and is left behind if it is cancelled") {
  struct Cancelled : std::exception {};
  constexpr u64 size = u64{1} << 23;
  Random random(1);
  detail::TextSpool spool(detail::max_size, {});
  const std::string piece = random_bytes(random, size / 64, "ACGT");
  for (int copy = 0; copy < 64; ++copy) spool.append(piece);
  spool.end_string();
  detail::ProgressMeter unwatched;
  auto block = std::make_shared<const detail::CodedBlock>(
      spool, spool.held(), detail::Alphabet(~std::bitset<256>() >> 100), unwatched);

  u64 done = 0;
  detail::ProgressMeter progress([&](const BuildProgress& report) {
    done = report.done;
    if (done > 0) throw Cancelled();
  });
  progress.begin("sorting", size);
  CHECK_THROWS_AS(detail::sort_suffixes(block, size, progress), Cancelled);
  CHECK(done < size);
  // The sorter lets go of the block when it ends.
  const std::weak_ptr<const detail::CodedBlock> held = std::exchange(block, {});
  while (!held.expired()) std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

TEST_CASE("a spool reads back the same from memory and from its file, which has no name") {
  const TemporaryFolder folder;
  Random random(2);
  const std::string text = random_bytes(random, 300'000, "ACGU");
  detail::TextSpool spool(GENERATE(0, 100'000, 1'000'000), folder.path());
  spool.skip_string(9);
  for (u64 at = 0; at < text.size(); at += 7'000) spool.append(std::string_view(text).substr(at, 7'000));
  spool.translate('U', 'T');
  CHECK(files_in(folder.path()) == 0);
  for (int i = 0; i < 20; ++i) {
    const u64 first = between(random, 0, text.size());
    std::string expected = text.substr(first, between(random, 0, text.size()));
    std::ranges::replace(expected, 'U', 'T');
    std::string read(expected.size(), '\0');
    spool.read(10 + first, {reinterpret_cast<detail::u8*>(read.data()), read.size()});
    CHECK((read == expected));
  }
}

TEST_CASE("the budget that a refusal recommends is accepted") {
  Random random(3);
  for (int i = 0; i < 500; ++i) {
    const u64 size = between(random, 1, u64{1} << between(random, 1, 36));
    const detail::InputSizes sizes{.fixed_bytes = between(random, 0, size / 10),
                                   .new_size = size,
                                   .new_strings = between(random, 1, size / 100 + 1),
                                   .counts = std::vector<u64>(between(random, 1, 257), size),
                                   .spacing = between(random, 1, 200),
                                   .encoder = static_cast<detail::StrictRuns::Encoder>(random() % 3)};
    const detail::MemoryPlan starved(detail::BuildLimits(mebibyte, 0), sizes);
    REQUIRE_THROWS_AS(starved.check(), MemoryError);
    const u64 budget = recommended_by(starved);
    const detail::MemoryPlan plan(detail::BuildLimits(budget, 0), sizes);
    REQUIRE(plan.surely_fits());
    const detail::SortingPlan sorting = detail::plan_build(plan).sorting;
    const detail::Round round =
        sorting.rounds ? sorting.rounds({}, size) : detail::Round{1, sorting.block_capacity};
    REQUIRE(5 * round.block_count * round.block_capacity < budget);
  }
}

TEST_CASE("the route follows the alphabet, the size and the budget") {
  using detail::SortRoute;
  const auto plan_for = [](u64 size, u64 letters, u64 budget) {
    std::vector<u64> counts(letters + 1, size / letters);
    counts.front() = 1;
    const detail::InputSizes sizes{.new_size = size, .new_strings = 1, .counts = counts, .spacing = 32};
    return detail::plan_build({detail::BuildLimits(budget, 1), sizes}).sorting;
  };
  constexpr u64 size = 512 * mebibyte;
  CHECK(plan_for(size, 4, 16 * size).route == SortRoute::pairs);
  CHECK(plan_for(size, 16, 16 * size).route == SortRoute::plain_blocks);
  CHECK(plan_for(size, 4, 3 * size / 2).route == SortRoute::compressed_blocks);
  CHECK_FALSE(plan_for(size, 16, 16 * size).keeps_plain_bwt);
  CHECK(plan_for(size, 16, 6 * size).keeps_plain_bwt);
  CHECK(plan_for(1000, 4, size).route == SortRoute::plain_blocks);
  CHECK_FALSE(plan_for(1000, 4, size).parsing.has_value());
}

TEST_CASE("a budget that only repetitive text can meet still lets it be parsed") {
  constexpr u64 size = u64{1} << 33;
  constexpr u64 budget = size * 3 / 4;
  const detail::MemoryPlan plan(detail::BuildLimits(budget, 0),
                                {.new_size = size,
                                 .new_strings = 1,
                                 .counts = {1, size / 4, size / 4, size / 4, size / 4 - 1},
                                 .spacing = 40});
  plan.check();
  REQUIRE_FALSE(plan.surely_fits());
  CHECK(plan.room_for_parsing() > static_cast<double>(budget) / 2);
  CHECK(plan.room_for_parsing() < static_cast<double>(budget));
  const detail::ParsingPlan limits = detail::plan_build(plan).sorting.parsing.value_or(detail::ParsingPlan());
  CHECK(limits.is_worthwhile(
      {.distinct = size / 10'000, .dictionary_bytes = size / 100, .phrases = size / 200}));
  CHECK_FALSE(
      limits.is_worthwhile({.distinct = size / 400, .dictionary_bytes = size / 4, .phrases = size / 200}));
  CHECK(limits.has_room(size / 32, budget / 2));
  CHECK_FALSE(limits.has_room(size / 32, budget));
  CHECK_FALSE(limits.has_room(size, 0));
}

TEST_CASE("available memory is the least that the system and the control groups leave") {
  const TemporaryFolder root;
  root.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:    8000 kB\n");
  CHECK(detail::available_memory(root.path()) == 8000 * 1024);

  SECTION("version 2, limited by an ancestor") {
    root.write("proc/self/cgroup", "0::/job/step\n");
    root.write("sys/fs/cgroup/job/step/memory.max", "max\n");
    root.write("sys/fs/cgroup/job/memory.max", "5000\n");
    root.write("sys/fs/cgroup/job/memory.current", "4000\n");
    root.write("sys/fs/cgroup/job/memory.stat", "anon 1000\ninactive_file 2500\nactive_file 500\n");
    CHECK(detail::available_memory(root.path()) == 4000);
    root.write("sys/fs/cgroup/job/step/memory.high", "3000\n");
    CHECK(detail::available_memory(root.path()) == 3000);
  }
  SECTION("version 1, in a container that sees its group as the root") {
    root.write("proc/self/cgroup", "5:cpu:/docker/1\n4:memory:/docker/1\n");
    root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
    root.write("sys/fs/cgroup/memory/memory.usage_in_bytes", "1000\n");
    CHECK(detail::available_memory(root.path()) == 6000);
  }
}

TEST_CASE("available memory is no more than Slurm gave the job") {
  const TemporaryFolder root;
  root.write("proc/meminfo", "MemAvailable: 8000000 kB\n");
  const auto available_with = [&](const std::map<std::string, std::string>& variables) {
    for (const auto& [name, value] : variables) setenv(name.c_str(), value.c_str(), 1);
    const u64 bytes = detail::available_memory(root.path());
    for (const auto& [name, value] : variables) unsetenv(name.c_str());
    return bytes;
  };
  CHECK(available_with({{"SLURM_MEM_PER_NODE", "300"}}) == 300 * mebibyte);
  CHECK(available_with({{"SLURM_MEM_PER_CPU", "100"}, {"SLURM_CPUS_ON_NODE", "4"}}) == 400 * mebibyte);
  CHECK(available_with({{"SLURM_MEM_PER_NODE", "0"}}) == u64{8000000} * 1024);
}

TEST_CASE("an index whose parts contradict each other is refused, though its checksums hold") {
  const TemporaryFolder folder;
  Random random(4);
  const Strings strings{random_bytes(random, 2000, "ACGT"), random_bytes(random, 1000, "ACGT")};
  const detail::Shard good = shard_of(strings, {.sample = 8}, one_block());
  const detail::Csa& csa = good.csa;
  const std::vector<u64> ends{2000, 3001};
  detail::Marks::Builder one_row(csa.size());
  one_row.push_back(5);
  const detail::Samples too_few(8, std::move(one_row).finish(), detail::PackedInts(std::vector<u64>{0}));
  const auto damaged = GENERATE(0, 1);
  detail::Shard bad = good;
  bad.csa = damaged == 0 ? detail::Csa(csa.alphabet(), csa.psi(), too_few, ends, csa.strings_by_start())
                         : detail::Csa(csa.alphabet(), csa.psi(), csa.samples(), ends,
                                       detail::PackedInts(std::vector<u64>{0, 7}));
  const std::vector<std::filesystem::path> indexes{folder.write("good", image_of(good)),
                                                   folder.write("bad", image_of(bad))};
  CHECK_THROWS_AS(merge(indexes, folder.path("both")), FormatError);
}

}  // namespace psidx::test
