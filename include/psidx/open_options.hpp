#pragma once

namespace psidx {

/// How a stored file of any kind is opened.
struct OpenOptions {
  /// Checks every byte against the stored checksums, so that no answer comes from a damaged file. That reads
  /// the whole file once. Without it, opening reads only the header, whatever the file's size.
  bool verify = true;
};

}  // namespace psidx
