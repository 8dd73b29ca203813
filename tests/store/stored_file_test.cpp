#include "store/stored_file.hpp"

#include <random>

#include "psidx/build/build.hpp"
#include "psidx/error.hpp"
#include "store/output_file.hpp"
#include "store/user_files.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/stored_image.hpp"

using namespace psidx::detail;
using namespace psidx::test;
namespace fs = std::filesystem;

namespace {

struct Squares {
  Squares() = default;
  explicit Squares(u64 size) : count(size) {
    Buffer<u32> buffer;
    for (u64 i = 0; i < size; ++i) buffer.push_back(static_cast<u32>(i * i));
    values = Array<u32>(std::move(buffer));
  }

  void fields(Archive& archive) {
    archive.field("count", count);
    archive.field("values", values);
    archive.require(values.size() == count, "has the wrong number of values");
  }

  u64 count = 0;
  Array<u32> values;
};

std::string squares_file(u64 count) {
  const auto image = file_image(FileKind::index, FieldList(Squares(count)));
  return {reinterpret_cast<const char*>(image.data()), image.size()};
}

StoredFile stored(const std::string& bytes) { return open_image(bytes); }

/// What `Squares` might become.
struct Grown {
  Squares base = {};
  u64 added = 1;
  std::optional<Squares> extra = {};
  u64 hint = 2;

  void fields(Archive& archive) {
    archive.field("", base);
    if (archive.version() >= 2) archive.field("added", added);
    archive.field("extra", extra);
    archive.optional_field("hint", hint);
  }
};

struct Choice {
  struct Other : Squares {};
  std::variant<Squares, Other> layout;

  void fields(Archive& archive) { archive.field("tree", layout); }
};

/// The same fields, laid out as docs/format.md says of format 1.
std::string in_format_1(const std::string& file) {
  const auto bytes_of = [](const auto& value) {
    return std::string(reinterpret_cast<const char*>(&value), sizeof value);
  };
  const std::vector<TableEntry> table = table_of(file);
  const u64 start = 64 + 128 * table.size();
  std::string entries;
  std::string sections;
  for (const TableEntry& entry : table) {
    entries += entry.name + std::string(104 - entry.name.size(), '\0');
    entries +=
        bytes_of(std::array{entry.is_section ? start + sections.size() : 0, entry.value, entry.checksum});
    if (entry.is_section) sections += file.substr(entry.offset, entry.value);
    sections.resize(ceil_div(sections.size(), 64) * 64);
  }
  FileHeader header{.version = 1,
                    .kind = FileKind::index,
                    .file_size = start + sections.size() + 64,
                    .entry_count = table.size()};
  const std::string front = bytes_of(header) + entries;
  header.checksum = header_checksum(std::as_bytes(std::span(front)));
  return bytes_of(header) + entries + sections + std::string(64, '\0');
}

}  // namespace

TEST_CASE("writing and verifying a large file report as they go, and can be cancelled") {
  struct Cancelled : std::exception {};
  const TemporaryFolder folder;
  const Squares squares(2'500'000);
  const auto write = [&](const OnBytes& on_bytes) {
    return OutputFile(folder.path("squares"), FileKind::index, {}, {}).write(FieldList(squares), on_bytes);
  };
  const OnBytes cancel = [](u64 /*count*/) { throw Cancelled(); };
  CHECK_THROWS_AS(write(cancel), Cancelled);
  CHECK(fs::is_empty(folder.path()));

  std::vector<u64> pieces;
  const OnBytes note = [&](u64 count) { pieces.push_back(count); };
  constexpr u64 piece = u64{4} << 20;
  write(note);
  CHECK(std::exchange(pieces, {}) == std::vector{piece, piece});
  const StoredFile file = stored(folder.read("squares"));
  file.verify(note);
  CHECK(pieces == std::vector{piece, piece, 10'000'000 - 2 * piece});
  CHECK_THROWS_AS(file.verify(cancel), Cancelled);
}

TEST_CASE("a structure comes back from its file, and keeps the mapping alive") {
  const TemporaryFolder folder;
  const u64 count = GENERATE(0, 1, 16, 3'000'000);
  const Squares written(count);
  const u64 size = OutputFile(folder.path("squares"), FileKind::index, {}, {}).write(FieldList(written));
  CHECK(size == fs::file_size(folder.path("squares")));
  CHECK((read_file(folder.path("squares")) == squares_file(count)));

  const auto read = StoredFile(folder.path("squares")).read<Squares>(FileKind::index);
  CHECK(std::ranges::equal(read.values, written.values));
}

TEST_CASE("any changed byte fails verification") {
  const std::string good = squares_file(20);
  REQUIRE_NOTHROW(stored(good).verify());
  for (u64 i = 0; i < good.size(); ++i) {
    std::string bad = good;
    bad[i] ^= 1;
    CAPTURE(i);
    CHECK_THROWS_AS(stored(bad).verify(), psidx::FormatError);
  }
  std::string bad = good;
  bad[stored(good).table().back().offset] ^= 1;
  CHECK_THROWS_WITH(stored(bad).verify(), Contains("section 'values'"));
}

TEST_CASE("opening says what is wrong with a file") {
  const std::string good = squares_file(20);
  for (u64 size = 1; size < good.size(); ++size)
    CHECK_THROWS_WITH(stored(good.substr(0, size)), Contains("cut short"));
  CHECK_THROWS_WITH(stored(""), Contains("empty"));
  CHECK_THROWS_WITH(stored(">chr1\nACGT\n"), Contains("not a psidx file"));
  CHECK_THROWS_WITH(stored(good + "x"), Contains("damaged"));
  CHECK_THROWS_WITH(stored(good).read<Squares>(FileKind::words), Contains("another kind"));
  const TemporaryFolder folder;
  CHECK_THROWS_WITH(open_file(folder.write("index", good), FileKind::words),
                    Contains("is a text index, not a word index; read it with 'psidx count'"));
  CHECK_THROWS_WITH(open_file(folder.write("text", "ACGT")),
                    Contains("not a psidx file; 'psidx build' makes"));

  std::string newer = good;
  ++newer[offsetof(FileHeader, version)];
  CHECK_THROWS_WITH(stored(newer), Contains("newer"));
}

TEST_CASE("an output replaces only what it may") {
  const TemporaryFolder folder;
  const std::array inputs{fs::path(folder.path("input"))};
  write_file(inputs[0], "ACGT");
  write_file(folder.path("notes"), "precious");
  write_file(folder.path("empty"), "");
  write_file(folder.path("old"), squares_file(1));
  fs::create_symlink(inputs[0], folder.path("link"));

  const auto prepare = [&](const char* name, bool force, FileKind kind = FileKind::index) {
    return OutputFile(folder.path(name), kind, inputs, {.force = force});
  };
  for (const char* name : {"new", "empty", "old"}) CHECK_NOTHROW(prepare(name, false));
  CHECK_NOTHROW(prepare("notes", true));
  CHECK_THROWS_WITH(prepare("notes", false), Contains(".force = true"));
  CHECK_THROWS_WITH(prepare("old", false, FileKind::words), Contains("is a text index, not a word index"));
  for (const char* name : {"input", "link"}) CHECK_THROWS_WITH(prepare(name, true), Contains("an input"));
  CHECK_THROWS_AS(prepare("missing/new", false), psidx::IoError);

  const OutputFile late = prepare("late", false);
  write_file(folder.path("late"), "written meanwhile");
  CHECK_THROWS_WITH(late.write("bytes"), Contains(".force = true"));
  CHECK(folder.read("late") == "written meanwhile");
  CHECK_FALSE(fs::exists(folder.path("new")));
}

TEST_CASE("a field list depends on the version, and may have fields that a file lacks") {
  const auto reread = [](const Grown& grown) {
    return StoredFile(file_image(FileKind::index, FieldList(grown)), "").read<Grown>(FileKind::index);
  };
  const Grown full = reread({.base = Squares(3), .added = 7, .extra = Squares(5), .hint = 9});
  CHECK(full.added == 7);
  CHECK(full.extra.value_or(Squares()).count == 5);
  CHECK(full.hint == 9);
  CHECK_FALSE(reread({}).extra.has_value());

  const auto old = stored(in_format_1(squares_file(20))).read<Grown>(FileKind::index);
  CHECK(old.base.values[19] == 361);
  CHECK(old.added == Grown().added);
  CHECK_FALSE(old.extra.has_value());
  CHECK(old.hint == Grown().hint);
  CHECK_THROWS_WITH(stored(squares_file(20)).read<Grown>(FileKind::index), Contains("'added' is missing"));
}

TEST_CASE("what this release does not know was made by a newer psidx, unless it is optional") {
  const std::string file = squares_file(20);
  std::vector<TableEntry> table = table_of(file);
  table.push_back({.name = "novel", .is_section = GENERATE(false, true), .value = 8});
  CHECK_THROWS_WITH(stored(with_table(file, table)).read<Squares>(FileKind::index),
                    Contains("made by a newer psidx") && Contains("'novel'") && !Contains("damaged"));
  table.back().is_optional = true;
  CHECK(stored(with_table(file, table)).read<Squares>(FileKind::index).count == 20);

  const auto image = file_image(FileKind::index, FieldList(Choice()));
  const std::string choice(reinterpret_cast<const char*>(image.data()), image.size());
  CHECK(stored(with_value(choice, 0, 1)).read<Choice>(FileKind::index).layout.index() == 1);
  CHECK_THROWS_WITH(stored(with_value(choice, 0, 2)).read<Choice>(FileKind::index),
                    Contains("made by a newer psidx: 'tree' has a layout"));
}

TEST_CASE("any table comes back from its bytes, and no other bytes do harm") {
  std::mt19937_64 random(1);
  for (int round = 0; round < 200; ++round) {
    std::vector<TableEntry> table(random() % 100);
    for (TableEntry& entry : table) {
      for (u64 left = random() % 12; left > 0; --left) entry.name += "abc.."[random() % 5];
      entry.is_section = random() % 2 == 0;
      entry.is_optional = random() % 2 == 0;
      entry.value = random() >> (entry.is_section ? 54 + random() % 10 : random() % 64);
      if (entry.is_section) entry.checksum = entry.value == 0 ? checksum({}) : random();
    }
    std::string bytes = encode_table(table);
    const FileHeader header{.entry_count = table.size(), .table_bytes = bytes.size()};
    place_sections(table, table_end(header));
    const auto decoded = [&] { return decode_table(header, std::as_bytes(std::span(bytes))); };
    REQUIRE(decoded() == table);
    if (bytes.empty()) continue;
    bytes[random() % bytes.size()] ^= 1;
    REQUIRE(decoded() != table);
  }
}

TEST_CASE("a small index is small") {
  const TemporaryFolder folder;
  psidx::IndexBuilder().add_text("t", "hello world\n").save(folder.path("text"));
  CHECK(fs::file_size(folder.path("text")) < 4000);

  std::mt19937 random(1);
  std::string bases(48'502, 'A');
  for (char& base : bases) base = "ACGT"[random() % 4];
  const psidx::FileInfo genome = psidx::IndexBuilder().add_sequence("g", bases).finish().info().file;
  REQUIRE(genome.parts.back().name == "container");
  CHECK(genome.parts.back().bytes < 2000);
}
