#pragma once

#include <bitset>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace psidx::detail {

using PathParts = std::vector<std::string_view>;

/// The names between the slashes, less the empty ones and ".".
PathParts split_path(std::string_view path);

/// A pattern for paths, as gitignore(5) defines it. Like git and ripgrep, it matches bytes.
///
/// Time: at worst the product of the two lengths, however many stars there are.
class Glob {
 public:
  enum class Dialect {
    git,
    ripgrep,  ///< Adds `{a,b}`, and a leading "./".
  };

  /// Throws ArgumentError if `text` is malformed or past a limit.
  Glob(std::string_view text, Dialect dialect);

  /// A glob with no slash but a final one looks at the last part alone; any other, at the whole path.
  [[nodiscard]] bool matches(std::span<const std::string_view> path, bool is_folder) const;
  /// The same, but only a leading slash ties the glob to the path's start.
  [[nodiscard]] bool matches_end(std::span<const std::string_view> path, bool is_folder) const;

 private:
  /// The bytes that one place may hold, or nothing for `*`.
  using Place = std::optional<std::bitset<256>>;
  /// The places of one name, or nothing for `**`.
  using Name = std::optional<std::vector<Place>>;

  struct Alternative {
    /// The first is always a `**`, which is left out to tie the others to the path's start.
    std::vector<Name> names{std::nullopt};
    bool has_slash = false;
    bool starts_with_slash = false;
    bool needs_folder = false;

    [[nodiscard]] bool matches(std::span<const std::string_view> path, bool is_folder, bool is_tied) const;
  };

  static Alternative parse(std::string_view text);

  std::vector<Alternative> alternatives_;
};

}  // namespace psidx::detail
