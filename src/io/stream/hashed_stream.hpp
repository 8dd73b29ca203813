#pragma once

#include <cstdint>
#include <memory>

#include "io/stream/byte_stream.hpp"

namespace psidx::detail {

/// What a file is known by again: its size and its XXH3, as it lies on disk.
struct Digest {
  std::uint64_t size = 0;
  std::uint64_t hash = 0;

  friend bool operator==(const Digest&, const Digest&) = default;
};

/// Hashes a stream as it is read, so that the digest is that of the very bytes that were indexed.
class HashedStream {
 public:
  explicit HashedStream(ByteStream raw);

  /// The same bytes. To be called once at most.
  ByteStream stream();
  /// Reads whatever the reader of `stream` has left. Throws IoError.
  Digest finish();

 private:
  struct State;
  class Source;

  std::shared_ptr<State> state_;
};

}  // namespace psidx::detail
