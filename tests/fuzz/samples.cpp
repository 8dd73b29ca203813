#include "fuzz/samples.hpp"

#include <random>

#include "psidx/build/build.hpp"
#include "support/files.hpp"

namespace psidx::fuzz {
namespace {

/// Random letters, then copies of them with a few changes, so that Ψ has runs both long and short.
std::string repetitive(std::string_view letters, std::size_t size) {
  std::mt19937 random(size);
  const std::size_t period = size / 3;
  std::string text;
  while (text.size() < size) {
    const bool copies = text.size() >= period && random() % 40 != 0;
    text += copies ? text[text.size() - period] : letters[random() % letters.size()];
  }
  return text;
}

std::vector<std::string> patterns_of(const std::string& text) {
  return {text.substr(0, 12), text.substr(100, 4), text.substr(text.size() / 2, 30),
          text.substr(text.size() - 7), "NN"};
}

Sample of_sequences(const std::string& letters, PsiEncoder psi, Profile profile = Profile::balanced) {
  const test::TemporaryFolder folder;
  BuildOptions options{.psi = psi, .sample = 8, .threads = 1, .profile = profile};
  options.input.ungap = false;
  IndexBuilder builder(options);
  builder.add_sequence("s first", letters.substr(0, letters.size() - 400)).add_sequence("empty", "");
  for (std::size_t i = 20; i > 0; --i) {
    builder.add_sequence("r" + std::to_string(i % 18), letters.substr(letters.size() - (i * 20), 20));
  }
  builder.save(folder.path("i"));
  return {folder.read("i"), patterns_of(letters)};
}

Sample of_text(const std::string& text, InputFormat format, PsiEncoder psi,
               Profile profile = Profile::balanced) {
  const test::TemporaryFolder folder;
  BuildOptions options{.psi = psi, .threads = 1, .profile = profile};
  options.input.format = format;
  // Records are named by their paths, which must be alike in every run.
  const auto before = std::filesystem::current_path();
  std::filesystem::current_path(folder.path());
  folder.write("a", text.substr(0, text.size() / 2));
  folder.write("b", text.substr(text.size() / 2));
  build(std::vector<std::string>{"a", "b"}, "i", options);
  std::filesystem::current_path(before);
  return {folder.read("i"), patterns_of(text)};
}

std::vector<Sample> make_samples() {
  const std::string bases = repetitive("ACGT", 5000);
  const std::string masked = bases.substr(0, 700) + std::string(300, 'N') + "acgtuuRY-" + bases.substr(700);
  const std::string prose = repetitive("eeettaaoinshrdluTAcmfwyp,.     \n", 5000);
  std::string every_byte;
  for (int byte = 0; byte < 256; ++byte) every_byte += static_cast<char>(byte);

  std::vector<Sample> all;
  for (const PsiEncoder psi : {PsiEncoder::runs, PsiEncoder::strict}) {
    all.push_back(of_sequences(bases, psi));
    all.push_back(of_sequences(masked, psi));
    all.push_back(of_sequences(repetitive("ACDEFGHIKLMNPQRSTVWY", 4000), psi));
    all.push_back(of_text(prose, InputFormat::text, psi));
    all.push_back(of_text(prose, InputFormat::lines, psi));
    all.push_back(of_text(every_byte + repetitive(every_byte, 3000), InputFormat::bytes, psi));
  }
  for (const Profile profile : {Profile::small, Profile::fast}) {
    all.push_back(of_sequences(masked, PsiEncoder::runs, profile));
    all.push_back(of_sequences(bases, PsiEncoder::strict, profile));
    all.push_back(of_text(prose, InputFormat::text, PsiEncoder::strict, profile));
  }
  // Only a longer text gets either kind of run bitmaps, or a copy that is coded in factors.
  for (const Profile profile : {Profile::small, Profile::fast}) {
    all.push_back(
        of_text(repetitive("eeeeeeettta   \n", 60'000), InputFormat::text, PsiEncoder::strict, profile));
  }
  return all;
}

}  // namespace

const std::vector<Sample>& samples() {
  static const std::vector<Sample> all = make_samples();
  return all;
}

}  // namespace psidx::fuzz
