#include "index/shard/text_copy_builder.hpp"

#include <optional>

#include "base/parallel.hpp"
#include "index/text_copy/codebook_learning.hpp"

namespace psidx::detail {
namespace {

constexpr u64 copied_piece_size = u64{1} << 16;
static_assert(copied_piece_size % PackedBases::longest_run == 0 &&
              copied_piece_size % FactorText::block_size == 0);

/// At 4 bytes each, and as much again while they are gathered, these runs take a bit a position.
u64 most_exception_runs(u64 size) { return size / 64 + 4096; }

/// A factor takes 17 bytes, so the codebook takes at most half a bit a symbol.
u64 most_factors_for(u64 size) { return std::clamp<u64>(size / 256, 512, Codebook::most_factors); }

u64 factor_sample_size(u64 size) { return std::min(size, 96 * most_factors_for(size)); }

class TextCopier {
 public:
  TextCopier(const Csa& csa, Content content, const TextReader& reader, unsigned threads)
      : csa_(&csa), filler_(terminator_filler(content)), reader_(&reader), threads_(threads) {}

  [[nodiscard]] std::optional<PackedBases> as_bases() const {
    PackedBases::Builder builder(size());
    const auto fits = [&] { return builder.run_count() <= most_exception_runs(size()); };
    const auto pack = [](std::string_view bytes, PackedBases::Piece& piece) { piece.encode(bytes); };
    if (!encode<PackedBases::Piece>(builder, pack, fits)) return std::nullopt;
    return std::move(builder).finish();
  }

  [[nodiscard]] std::optional<FactorText> as_factors() const {
    const Codebook book = book_from_sample();
    FactorText::Builder builder(size());
    const u64 book_bytes = book.factors().size() * sizeof(Factor);
    const auto fits = [&] { return book_bytes + sizeof(u16) * builder.code_count() < size(); };
    const auto cut = [&](std::string_view bytes, Codebook::Cut& piece) { book.cut(bytes, piece); };
    if (!encode<Codebook::Cut>(builder, cut, fits)) return std::nullopt;
    return std::move(builder).finish(book);
  }

  [[nodiscard]] PlainBytes as_bytes() const {
    Buffer<char> bytes(size());
    for_each_task(ceil_div(size(), copied_piece_size), threads_, [&](u64 piece) {
      const u64 first = piece * copied_piece_size;
      read(first, {&bytes[first], std::min(copied_piece_size, size() - first)});
    });
    return PlainBytes(std::move(bytes));
  }

 private:
  [[nodiscard]] u64 size() const { return csa_->size(); }

  void read(u64 first, std::span<char> out) const {
    (*reader_)(first, out);
    for (u64 string = csa_->string_at(first); string < csa_->string_count(); ++string) {
      const u64 offset = csa_->string(string).end - first;
      if (offset >= out.size()) return;
      out[offset] = filler_;
    }
  }

  /// The sample's parts lie evenly over the text, and come in a scattered order, so that the factors that are
  /// learnt first are not those of the text's start.
  [[nodiscard]] Codebook book_from_sample() const {
    constexpr u64 part_size = 1024;
    constexpr u64 prime_above_any_count = 2'654'435'761;
    Buffer<char> sample(factor_sample_size(size()));
    const u64 count = ceil_div(sample.size(), part_size);
    const u64 stride = std::max(size() / count, part_size);
    for_each_task(count, threads_, [&](u64 part) {
      const u64 length = std::min(part_size, sample.size() - part * part_size);
      const u64 first = std::min(part * prime_above_any_count % count * stride, size() - length);
      read(first, {&sample[part * part_size], length});
    });
    return learn_factors({sample.data(), sample.size()}, most_factors_for(size()));
  }

  /// Encodes the text piece by piece into `builder`. Gives up, and returns false, once that no longer `fits`.
  template <class Piece, class Builder, class EncodePiece, class Fits>
  bool encode(Builder& builder, EncodePiece encode_piece, Fits fits) const {
    struct Job {
      u64 first = 0;
      std::string bytes;
      Piece piece;
    };
    struct TooLarge : std::exception {};
    u64 next = 0;
    try {
      run_in_order<Job>(
          threads_,
          [&](Job& job) {
            job.first = next;
            job.bytes.resize(std::min(copied_piece_size, size() - next));
            next += job.bytes.size();
            return !job.bytes.empty();
          },
          [&](Job& job) {
            read(job.first, job.bytes);
            encode_piece(job.bytes, job.piece);
          },
          [&](const Job& job) {
            builder.append(job.piece);
            if (!fits()) throw TooLarge();
          });
    } catch (const TooLarge&) {
      return false;
    }
    return true;
  }

  const Csa* csa_;
  char filler_;
  const TextReader* reader_;
  unsigned threads_;
};

}  // namespace

TextCopy copy_text(const Csa& csa, Content content, const TextReader& read, unsigned threads) {
  // A copy takes two bits a symbol or more, which is four times a Ψ of half a bit.
  if (csa.size() == 0 || 16 * stored_bytes(csa.psi()) < csa.size()) return {};
  const TextCopier copier(csa, content, read, threads);
  if (content == Content::dna) {
    std::optional<PackedBases> bases = copier.as_bases();
    return bases ? TextCopy(std::move(*bases)) : TextCopy();
  }
  std::optional<FactorText> factors = copier.as_factors();
  return factors ? TextCopy(std::move(*factors)) : TextCopy(copier.as_bytes());
}

u64 memory_to_copy_text(Content content, u64 size) {
  constexpr u64 for_pieces = u64{1} << 20;
  if (content == Content::dna) return size / 4 + 8 * most_exception_runs(size) + for_pieces;
  // Learning holds the sample, two lists of candidates and their counters; encoding, the codebook and the
  // result.
  const u64 factors = most_factors_for(size);
  return std::max(factor_sample_size(size) + 320 * factors, size + size / 32 + 64 * factors) + for_pieces;
}

}  // namespace psidx::detail
