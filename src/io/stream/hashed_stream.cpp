#include "io/stream/hashed_stream.hpp"

#include <xxhash.h>

#include <new>
#include <utility>

#include "base/progress_polling.hpp"

namespace psidx::detail {

struct HashedStream::State {
  explicit State(ByteStream bytes) : raw(std::move(bytes)) {
    if (!hash) throw std::bad_alloc();
    XXH3_64bits_reset(hash.get());
  }

  /// Up to `most` bytes, which last until the next call.
  std::string_view take(std::size_t most) {
    const std::string_view bytes = raw.peek().substr(0, most);
    raw.skip(bytes.size());
    XXH3_64bits_update(hash.get(), bytes.data(), bytes.size());
    size += bytes.size();
    return bytes;
  }

  ByteStream raw;
  std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> hash{XXH3_createState(), XXH3_freeState};
  std::uint64_t size = 0;
};

class HashedStream::Source final : public ByteSource {
 public:
  explicit Source(std::shared_ptr<State> state) : state_(std::move(state)) {}

  std::size_t read(std::span<char> room) override {
    return state_->take(room.size()).copy(room.data(), room.size());
  }

 private:
  std::shared_ptr<State> state_;
};

HashedStream::HashedStream(ByteStream raw) : state_(std::make_shared<State>(std::move(raw))) {}

ByteStream HashedStream::stream() { return {state_->raw.name(), std::make_unique<Source>(state_)}; }

Digest HashedStream::finish() {
  while (!state_->take(std::string_view::npos).empty()) poll_progress();
  return {state_->size, XXH3_64bits_digest(state_->hash.get())};
}

}  // namespace psidx::detail
