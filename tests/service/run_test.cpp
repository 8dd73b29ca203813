#include "service/run.hpp"

#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "psidx/build/build.hpp"
#include "psidx/index/shards.hpp"
#include "psidx/interruption.hpp"
#include "service/format/row_writer.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::service {
namespace {

using RequestSettings = std::vector<std::pair<std::string, Value>>;

/// Keeps all that it is given, with rows as tab-separated text.
struct Transcript final : Sink {
  void begin(const Columns& columns) override { writer.emplace(columns, false); }
  void take_rows(const Rows& rows, const Batch& batch) override {
    if (writer) writer->write(out, rows, 0, rows.size(), batch.labels);
    if (on_rows) on_rows();
  }
  void take_text(std::string_view text) override { out.append(text); }
  void take_picture(std::string_view svg) override { out.append(svg); }
  void take_note(const Message& note) override { out.append(note.text()); }

  std::optional<RowWriter> writer;
  Buffer out;
  std::function<void()> on_rows;
};

/// Has a worker for each shard, and keeps a task in hand.
struct WorkersAtHand final : Workers {
  void send(const Index& index, Division division, std::string_view task) override {
    const std::uint64_t size = division == Division::none ? index.shard_count() : 1;
    replies.emplace_back();
    for (std::uint64_t first = 0; first < index.shard_count(); first += size)
      replies.back().push_back(answer_task(index.part(first, size), task, 1));
  }
  bool are_busy() override { return replies.size() > 1; }
  void receive(const std::function<void(std::string_view)>& take) override {
    for (const std::string& reply : replies.front()) take(reply);
    replies.pop_front();
  }

  std::deque<std::vector<std::string>> replies;
};

Index three_random_shards(const test::TemporaryFolder& folder, bool are_sequences) {
  std::mt19937 random(1);
  const std::string_view letters = are_sequences ? "ACGT" : "abc \n";
  const std::vector<std::filesystem::path> shards{"0.psidx", "1.psidx", "2.psidx"};
  for (const std::filesystem::path& shard : shards) {
    IndexBuilder builder;
    for (const std::string record : {"x", "y"}) {
      std::string text;
      while (text.size() < 400) text += letters[random() % letters.size()];
      const std::string name = record + shard.stem().string();
      are_sequences ? builder.add_sequence(name, text) : builder.add_text(name, text);
    }
    builder.save(folder.path(shard.string()));
  }
  write_manifest(folder.path(), shards);
  return Index::open(folder.path());
}

/// Gives the patterns twice, as two batches.
std::string transcript_of(const Index& index, std::string_view name, const RequestSettings& settings,
                          const std::vector<std::string_view>& patterns, const RunOptions& options = {}) {
  Request request(QueryType::find(name));
  for (const auto& [key, value] : settings) request.set(key, value);
  Transcript sink;
  Run run(request, index, sink, options);
  for (int batch = 0; batch < 2 && !patterns.empty(); ++batch) run.add({.patterns = patterns});
  run.finish();
  return std::string(sink.out.view());
}

TEST_CASE("the rows of parts, joined, are those of the whole") {
  const test::TemporaryFolder dna_folder;
  const test::TemporaryFolder text_folder;
  const Index dna = three_random_shards(dna_folder, true);
  const Index text = three_random_shards(text_folder, false);
  const std::string mosaic = dna.extract("y2:1-40") + dna.extract("x0:101-130");
  const auto check_same = [](const Index& index, std::string_view name, const RequestSettings& settings,
                             const std::vector<std::string_view>& patterns) {
    INFO(name << " with " << (settings.empty() ? "nothing" : settings.back().first));
    WorkersAtHand workers;
    const Environment environment{.takes_text = true};
    const std::string whole = transcript_of(index, name, settings, patterns, {environment});
    CHECK(!whole.empty());
    CHECK(transcript_of(index, name, settings, patterns, {environment, &workers}) == whole);
  };
  using namespace std::string_literals;
  for (const RequestSettings& settings :
       {RequestSettings{}, {{"by_record", true}}, {{"mismatches", "1"s}, {"best", true}}})
    check_same(dna, "count", settings, {"GATC", "TTTTTTTTTTTT", "AYG"});
  for (const RequestSettings& settings :
       {RequestSettings{{"context", "3"s}}, {{"max_hits", "2"s}}, {{"sam", true}}, {{"plot", true}}})
    check_same(dna, "locate", settings, {"GATC", "TTTTTTTTTTTT", "ACCA"});
  check_same(dna, "locate", {{"skip_bad", true}}, {"GA,C", "GATC"});
  check_same(dna, "mem", {{"min_length", "4"s}}, {mosaic, "GATTACAGATTACA"});
  check_same(dna, "mem", {{"share", true}}, {mosaic, "GATTACA"});
  check_same(dna, "next", {{"length", "2"s}}, {"GA", "T"});
  check_same(dna, "mappability", {{"k", "5"s}, {"region", "y2:1-40"s}, {"plot", true}}, {});
  check_same(dna, "pcr", {{"fasta", true}}, {"GATC", "CCA", "TTG", "AGC"});
  check_same(dna, "pcr", {{"plot", true}}, {"GATC", "CCA", "TTG", "AGC"});
  for (const char* const flag : {"only_matching", "count", "files_with_matches", "any", "offsets"})
    check_same(text, "grep", {{"pattern", "abc"s}, {"context", "1"s}, {flag, true}}, {});
}

TEST_CASE("an offset and a limit page through the rows") {
  const Index index = IndexBuilder().add_text("t", "abababab").finish();
  const auto page = [&](std::uint64_t offset, std::uint64_t limit) {
    Request request(QueryType::find("locate"));
    Transcript sink;
    Run run(request, index, sink, {.offset = offset, .limit = limit});
    for (const std::string_view pattern : {"ab", "bab"}) run.add({.patterns = {&pattern, 1}});
    const bool has_more = run.finish().has_more;
    return std::pair(std::string(sink.out.view()), has_more);
  };
  CHECK(page(3, 2) == std::pair(std::string("t\t6\t8\tab\t0\t.\nt\t1\t4\tbab\t0\t.\n"), true));
  CHECK(page(6, 1) == std::pair(std::string("t\t5\t8\tbab\t0\t.\n"), false));
  CHECK(page(7, 1) == std::pair(std::string(), false));
}

TEST_CASE("a run that is cancelled gives no more rows") {
  // Static, since GCC 12 takes one on the stack for uninitialised.
  static std::stop_source stop;
  Request request(QueryType::find("count"));
  Transcript sink;
  sink.on_rows = [&] { stop.request_stop(); };
  Run run(request, IndexBuilder().add_text("t", "abab").finish(), sink, {.stop = stop.get_token()});
  const std::vector<std::string_view> patterns{"ab"};
  run.add({.patterns = patterns});
  CHECK_THROWS_AS(run.add({.patterns = patterns}), Cancelled);
  CHECK(sink.out.view() == "ab\t2\n");
}

/// It has no patterns, shows a column by each row's record, and may then work for ever.
struct EndlessQuery final : Query {
  void declare(Declaration& declare) override { declare.flag("--endless", is_endless, ""); }
  Columns columns() const override {
    const auto text_of = [this](std::uint64_t record) { return index().extract({record, 0, 1}); };
    return {record_column(), {"initial", Column::Type::lookup, text_of}};
  }
  Totals search(const Batch& /*batch*/, const RowHandler& found) const override {
    Rows rows;
    rows.push(0, 0);
    found(rows);
    while (is_endless) check_interruption();
    return {};
  }

  bool is_endless = false;
};

TEST_CASE("a deadline ends a search that gives no rows") {
  Request request(QueryType::find("records"), std::make_unique<EndlessQuery>());
  Transcript sink;
  const Index index = IndexBuilder().add_text("t", "abab").finish();
  Run(request, index, sink).finish();
  CHECK(sink.out.view() == "t\ta\n");
  request.set("endless", true);
  Run run(request, index, sink,
          {.deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(100)});
  CHECK_THROWS_AS(run.finish(), DeadlinePassed);
}

TEST_CASE("parameters are set by name, from text") {
  using namespace std::string_literals;
  const Index index = IndexBuilder().add_sequence("s", "GATTACAGGCC").finish();
  CHECK(transcript_of(index, "count", {{"strand", "forward"s}}, {"GAY"}).starts_with("GAY\t1\n"));
  CHECK(transcript_of(index, "count", {{"no_iupac", "true"s}}, {"GAY"}).starts_with("GAY\t0\n"));
  Request request(QueryType::find("count"));
  for (const auto& [name, value] : RequestSettings{
           {"strand", "up"s}, {"mismatches", "-1"s}, {"best", "1"s}, {"edits", true}, {"file", "x"s}})
    CHECK_THROWS_AS(request.set(name, value), ArgumentError);
  CHECK(request.find("pam")->suits(Content::dna));
  CHECK_FALSE(request.find("pam")->suits(Content::text));
}

}  // namespace
}  // namespace psidx::service
