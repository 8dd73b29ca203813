#pragma once

#include <concepts>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "store/array.hpp"

namespace psidx::detail {

class Archive;

/// A structure that lists its fields, once, for saving, mapping and the size report:
///
///     void fields(Archive& archive) {
///       archive.field("size", size_);
///       archive.field("words", words_);
///       archive.require(words_.size() == ceil_div(size_, 64), "has the wrong number of words");
///     }
///
/// It is default-constructible and cheap to copy. What it derives from its fields, it derives there too.
/// A field that an older format lacks is listed under a test of `archive.version()`.
template <class T>
concept Storable = requires(T structure, Archive& archive) { structure.fields(archive); };

/// Visits a structure's fields, to write or to read them. Nested names are joined with dots.
class Archive {
 public:
  Archive() = default;
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  virtual ~Archive() = default;

  /// The format of the file being read. Files are always written in the newest.
  [[nodiscard]] virtual u32 version() const = 0;

  /// An integer, a flag or an enumeration. The structure checks an enumerator with `require_known`.
  template <class T>
    requires std::unsigned_integral<T> || std::is_enum_v<T>
  void field(std::string_view name, T& value) {
    auto wide = static_cast<u64>(value);
    visit_number(path_to(name), wide);
    value = static_cast<T>(wide);
    require(static_cast<u64>(value) == wide, "holds a number out of range");
  }

  template <class T>
  void field(std::string_view name, Array<T>& array) {
    auto owner = std::make_shared<const Array<T>>(array);
    Bytes bytes{owner, std::as_bytes(owner->span())};
    if (!visit_bytes(path_to(name), bytes)) return;
    require(bytes.view.size() % sizeof(T) == 0, "ends inside an element");
    array = bytes.view.empty() ? Array<T>()
                               : Array<T>{bytes.owner, reinterpret_cast<const T*>(bytes.view.data()),
                                          bytes.view.size() / sizeof(T)};
  }

  template <Storable T>
  void field(std::string_view name, T& structure) {
    std::string outer = std::exchange(path_, path_to(name));
    structure.fields(*this);
    path_ = std::move(outer);
  }

  /// One of several layouts. Files hold the alternative's index, so new ones go last.
  template <Storable... Layouts>
  void field(std::string_view name, std::variant<Layouts...>& layout) {
    u64 chosen = layout.index();
    field(std::string(name) + ".layout", chosen);
    require_known(chosen < sizeof...(Layouts), "layout", name);
    if (chosen != layout.index()) {
      u64 index = 0;
      ((index++ == chosen ? void(layout.template emplace<Layouts>()) : void()), ...);
    }
    std::visit([&](auto& structure) { field(name, structure); }, layout);
  }

  /// A field that only some files have. The others hold no trace of it.
  template <class T>
  void field(std::string_view name, std::optional<T>& value) {
    if (!holds(path_to(name), value.has_value())) return value.reset();
    field(name, value ? *value : value.emplace());
  }

  /// A field that no answer depends on, so a reader that does not know it may skip it. If the file lacks it,
  /// it stays as it is.
  template <class T>
  void optional_field(std::string_view name, T& value) {
    if (!holds(path_to(name), true)) return;
    const bool outer = std::exchange(is_optional_, true);
    field(name, value);
    is_optional_ = outer;
  }

  /// States that this release knows what the structure, or its field `name`, has chosen. Otherwise a newer
  /// psidx made the file. `choice` completes "has a ... that this release does not know".
  void require_known(bool is_known, std::string_view choice, std::string_view name = {}) const {
    if (!is_known) fail_as_unknown(path_to(name), choice);
  }

  /// States an invariant that memory safety rests on. `fault` completes "the structure ...".
  void require(bool is_true, std::string_view fault) const {
    if (!is_true) fail(path_, fault);
  }

 protected:
  struct Bytes {
    std::shared_ptr<const void> owner;
    std::span<const std::byte> view;
  };

  virtual void visit_number(const std::string& path, u64& value) = 0;
  /// Returns whether it replaced `bytes`.
  virtual bool visit_bytes(const std::string& path, Bytes& bytes) = 0;
  /// Whether the file has any field at or under `path`. A file being written has it if the structure does.
  [[nodiscard]] virtual bool holds(const std::string& path, bool structure_holds) const = 0;
  [[noreturn]] virtual void fail(const std::string& path, std::string_view fault) const = 0;
  [[noreturn]] virtual void fail_as_unknown(const std::string& path, std::string_view choice) const = 0;

  /// Whether the field being visited lies in an `optional_field`.
  [[nodiscard]] bool is_optional() const { return is_optional_; }

 private:
  [[nodiscard]] std::string path_to(std::string_view name) const;

  std::string path_;
  bool is_optional_ = false;
};

/// A structure's fields as a flat list: what is saved, and what the size report counts.
class FieldList final : public Archive {
 public:
  struct Field {
    std::string name;
    bool is_number = false;
    bool is_optional = false;
    u64 number = 0;
    Bytes bytes;
  };

  template <Storable T>
  explicit FieldList(T structure) {
    structure.fields(*this);
  }

  [[nodiscard]] u32 version() const override;
  [[nodiscard]] const std::vector<Field>& entries() const { return entries_; }
  /// The bytes of all the arrays, and eight for each number.
  [[nodiscard]] u64 bytes() const;

 private:
  void visit_number(const std::string& path, u64& value) override;
  bool visit_bytes(const std::string& path, Bytes& bytes) override;
  [[nodiscard]] bool holds(const std::string& path, bool structure_holds) const override;
  [[noreturn]] void fail(const std::string& path, std::string_view fault) const override;
  [[noreturn]] void fail_as_unknown(const std::string& path, std::string_view choice) const override;

  std::vector<Field> entries_;
};

template <Storable T>
u64 stored_bytes(const T& structure) {
  return FieldList(structure).bytes();
}

}  // namespace psidx::detail
