/// The chain from a file to its text is of Boost.Iostreams' filters, each of which reads a ByteStream.
///
/// A `filtering_istreambuf` would copy the bytes once more at each link, and must be complete before it is
/// read, whereas here the first bytes of each link choose the next.
#pragma once

#include <algorithm>
#include <boost/iostreams/concepts.hpp>
#include <boost/iostreams/read.hpp>
#include <memory>
#include <utility>

#include "io/stream/byte_stream.hpp"

namespace psidx::detail {

/// A stream as a Source of Boost.Iostreams. Through `->` a filter can look ahead, and so spare a copy.
class StreamDevice : public boost::iostreams::source {
 public:
  explicit StreamDevice(ByteStream stream) : stream_(std::move(stream)) {}

  std::streamsize read(char* room, std::streamsize size) {
    const auto count = static_cast<std::streamsize>(stream_.read({room, room + size}));
    return count == 0 ? -1 : count;
  }

  ByteStream* operator->() { return &stream_; }

 private:
  ByteStream stream_;
};

template <class Filter>
class FilteredSource final : public ByteSource {
 public:
  FilteredSource(ByteStream stream, Filter filter) : device_(std::move(stream)), filter_(std::move(filter)) {}

  std::size_t read(std::span<char> room) override {
    return std::max<std::streamsize>(boost::iostreams::read(filter_, device_, room.data(), std::ssize(room)),
                                     0);
  }

 private:
  StreamDevice device_;
  Filter filter_;
};

/// Makes `stream` go on through an InputFilter.
template <class Filter>
void push_filter(ByteStream& stream, Filter filter) {
  stream.push<FilteredSource<Filter>>(std::move(filter));
}

}  // namespace psidx::detail
