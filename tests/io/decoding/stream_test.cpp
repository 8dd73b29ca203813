#include <random>

#include "io/decoding/decompression.hpp"
#include "io/reading.hpp"
#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

namespace psidx::test {
namespace {

using namespace std::string_literals;

std::string through(const std::string& command, std::string_view bytes) {
  const Outcome outcome = run_shell(TemporaryFolder(), command, bytes);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

std::string decompressed(std::string_view bytes, std::size_t step = 1 << 20) {
  detail::ByteStream stream = trickle(bytes, step);
  detail::decompress(stream);
  std::string plain;
  for (auto piece = stream.peek(); !piece.empty(); piece = stream.peek()) {
    plain += piece;
    stream.skip(piece.size());
  }
  return plain;
}

std::string noise(std::size_t size) {
  std::mt19937 random(size);
  std::string bases(size, 0);
  for (char& base : bases) base = "ACGT"[random() % 4];
  return bases;
}

Reading read_bytes(std::string_view bytes, const InputOptions& options = {}) {
  return read_named("x", bytes, options);
}

TEST_CASE("Compressed data reads whole, or not at all") {
  const std::string command = GENERATE("gzip", "bgzip", "bzip2 -1", "xz -0", "zstd", "pzstd -q");
  if ((command == "bgzip" && lacks({"bgzip"})) || (command == "pzstd -q" && lacks({"pzstd"}))) return;
  CAPTURE(command);
  const std::string small = noise(200);
  const std::string packed = through(command, small);

  const std::string large = noise(200'000);
  CHECK(decompressed(through(command, large) + packed) == large + small);
  CHECK(decompressed(through(command, "") + packed) == small);
  for (const std::size_t step : {std::size_t{1}, std::size_t{7}, packed.size()}) {
    CHECK(decompressed(packed + packed, step) == small + small);
  }
  for (std::size_t size = 13; size < packed.size(); ++size) {  // pzstd's first 12 bytes are a whole frame.
    CAPTURE(size);
    CHECK_THROWS_WITH(decompressed(packed.substr(0, size)), Contains("pipe: ") && Contains("cut short"));
  }
  for (std::size_t size = 1; size < 12; ++size)
    CHECK_THROWS_AS(decompressed(packed + packed.substr(0, size)), InputError);

  std::string damaged = packed;
  damaged[packed.size() / 2] ^= 0x10;
  CHECK_THROWS_AS(decompressed(damaged), InputError);
  CHECK_THROWS_AS(decompressed(packed + ">b\nACGTACGTACGTACGT\n"), InputError);
}

TEST_CASE("gzip is read as gzip itself reads it") {
  const std::string packed = through("gzip", "text");
  CHECK(decompressed(packed + std::string(512, '\0')) == "text");

  std::string empty_extra_field = packed;
  empty_extra_field[3] |= 4;
  CHECK(decompressed(empty_extra_field.insert(10, 2, '\0')) == "text");

  CHECK_THROWS_WITH(decompressed(packed + "more"), Contains("other bytes follow") && Contains("`gzip -dc`"));

  std::string wrong_length = packed;
  ++wrong_length[packed.size() - 4];
  CHECK_THROWS_WITH(decompressed(wrong_length), Contains("damaged"));
}

TEST_CASE("bzip2 may be padded with zeros, but not where it is cut") {
  const std::string packed = through("bzip2", "text");
  for (const std::size_t zeros : {1, 2, 200'000}) {
    const std::string padding(zeros, '\0');
    CHECK(decompressed(packed + padding) == "text");
    CHECK(decompressed(packed + padding + packed + padding, 1) == "texttext");
    CHECK_THROWS_AS(decompressed(packed.substr(0, 30) + padding), InputError);
    CHECK_THROWS_AS(decompressed(packed + padding + "more"), InputError);
  }
}

TEST_CASE("The old .lzma format is read too") {
  const std::string packed = through("xz --format=lzma -0", ">a\nACGT\n");
  CHECK(read_bytes(packed).texts == Strings{"ACGT"});
  CHECK_THROWS_WITH(read_bytes(packed.substr(0, packed.size() - 2)), Contains("cut short"));
}

TEST_CASE("UTF-16 with no mark is noticed in any script") {
  const std::string text = GENERATE("Привет, мир. Это жук.", "我们在北京大学读书。\r\n", "γειά σου 🪲\n");
  const std::string encoding = GENERATE("UTF-16LE", "UTF-16BE", "UTF-32LE");
  const std::string bytes = through("iconv -f UTF-8 -t " + encoding, text);
  CHECK_THROWS_WITH(read_bytes(bytes), Contains(".encoding"));
  const Reading kept = read_bytes(bytes, in_format(InputFormat::text));
  CHECK(kept.texts == Strings{bytes});
  CHECK_THAT(kept.warnings.at(0), Contains(".encoding"));
  CHECK_THROWS_WITH(read_bytes(bytes, {.fields = {"a"}}), Contains(".encoding"));
  CHECK(read_bytes(bytes, in_format(InputFormat::text, encoding)).texts == Strings{text});
  CHECK_THROWS_WITH(read_bytes(bytes, in_format(InputFormat::text, encoding.substr(0, 6))),
                    Contains("no byte-order mark") && Contains(encoding));
}

TEST_CASE("Large windows and nested compression are read, up to their limits") {
  CHECK(decompressed(through("zstd --long=28", "text")) == "text");
  CHECK(decompressed(through("xz --lzma2=dict=96MiB,mf=hc3", "text")) == "text");
  CHECK_THROWS_WITH(decompressed(through("xz --lzma2=dict=128MiB,mf=hc3", "text")), Contains("`xz -dc`"));
  CHECK(decompressed(through("gzip | zstd", "text")) == "text");
  CHECK_THROWS_WITH(decompressed(through("gzip | gzip | gzip | gzip | gzip", "text")), Contains("4 times"));
}

TEST_CASE("A name that promises compression is held against a stub, not against plain text") {
  const TemporaryFolder folder;
  for (const char* stub : {"", "\x1f\x8b", "BZh9"}) {
    CHECK_THROWS_WITH(Reading({folder.write("x.fa.gz", stub)}), Contains("cut short"));
  }
  CHECK(Reading({folder.write("x.fa.gz", ">a\nAC")}).texts == Strings{"AC"});
  CHECK(read_bytes("BZh9 is no archive").texts == Strings{"BZh9 is no archive"});
}

TEST_CASE("A byte-order mark or --encoding gives UTF-8") {
  const std::string encoding = GENERATE("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE");
  CAPTURE(encoding);
  std::string text = "A line of plain letters starts it all.\r\n";
  for (int i = 0; i < 20'000; ++i) text += "жук 🪲\n";
  const std::string marked = through("iconv -f UTF-8 -t " + encoding, "\xef\xbb\xbf" + text);
  const std::string unmarked = through("iconv -f UTF-8 -t " + encoding, text);

  const Reading got = read_bytes(marked);
  CHECK(got.texts == Strings{text});
  CHECK(got.warnings.empty());
  CHECK(read_bytes(marked, in_format(InputFormat::bytes)).texts == Strings{marked});
  CHECK(read_bytes(marked, in_format(InputFormat::text, "latin-1")).texts == Strings{text});
  CHECK(read_bytes(unmarked, in_format(InputFormat::text, encoding)).texts == Strings{text});
  if (encoding == "UTF-8") return;

  CHECK_THROWS_WITH(read_bytes(marked.substr(0, marked.size() - 1)),
                    Contains("x:20001: not valid " + encoding));
  CHECK_THROWS_WITH(read_bytes(unmarked), Contains(".encoding"));
  CHECK_THAT(read_bytes(unmarked, in_format(InputFormat::text)).warnings.at(0), Contains(".encoding"));
  CHECK_THROWS_WITH(read_bytes(unmarked, in_format(InputFormat::fasta)), Contains(".encoding"));
}

TEST_CASE("Text that is not UTF-8 is kept, with one warning") {
  const TemporaryFolder folder;
  const Reading got({folder.write("a", "fine\ncaf\xe9\n\xe9"), folder.write("b", "cut \xd0")});
  CHECK(got.texts == Strings{"fine\ncaf\xe9\n\xe9", "cut \xd0"});
  REQUIRE(got.warnings.size() == 1);
  CHECK_THAT(got.warnings[0], Contains("a:2: not UTF-8") && Contains(".encoding") && Contains("1 more"));
  CHECK(read_bytes("\xe9", in_format(InputFormat::bytes)).warnings.empty());
  CHECK_THAT(read_bytes(">caf\xe9\nACGT").warnings.at(0), Contains("x:1: not UTF-8"));
}

TEST_CASE("--encoding converts, or says why not") {
  CHECK(read_bytes("caf\xe9 \x80", in_format(InputFormat::text, "windows-1252")).texts == Strings{"café €"});
  CHECK(read_bytes("\xe0", in_format(InputFormat::text, "CP1255")).texts == Strings{"א"});
  CHECK_THROWS_WITH(read_bytes("café", in_format(InputFormat::text, "latin1")), Contains("this is UTF-8"));
  CHECK_THROWS_WITH(read_bytes("a\nb\xe9\n", in_format(InputFormat::text, "utf8")),
                    Contains("x:2: not valid utf8"));
  for (const char* name : {"klingon", "ASCII//IGNORE"}) {
    CHECK_THROWS_AS(read_bytes("a", in_format(InputFormat::text, name)), ArgumentError);
  }
  CHECK_THROWS_AS(read_bytes("a", in_format(InputFormat::bytes, "latin1")), ArgumentError);
}

TEST_CASE("A file that was surely not meant is named for what it is") {
  if (lacks({"bgzip"})) return;
  const auto [bytes, what] =
      GENERATE(table<std::string, std::string>({{through("bgzip", "BAM\1\0\0\0\0"s), "samtools fasta"},
                                                {"PAR1\x15\0"s, "psidx[parquet]"},
                                                {"PK\3\4\x14\0"s, "zip archive"},
                                                {"\x89PSIDX\r\n\1", "psidx merge"}}));
  CHECK_THROWS_WITH(read_bytes(bytes), Contains(what) && Contains(".format = bytes"));
  CHECK(read_bytes(bytes, in_format(InputFormat::bytes)).texts == Strings{decompressed(bytes)});
}

}  // namespace
}  // namespace psidx::test
