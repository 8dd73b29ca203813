#pragma once

#include <concepts>
#include <limits>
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
template <class T>
concept Storable = requires(T structure, Archive& archive) { structure.fields(archive); };

/// Visits a structure's fields, to write or to read them. Nested names are joined with dots.
class Archive {
 public:
  Archive() = default;
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  virtual ~Archive() = default;

  /// An integer, a flag or an enumeration. The structure checks that an enumerator is one of its own.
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
    array = {bytes.owner, reinterpret_cast<const T*>(bytes.view.data()), bytes.view.size() / sizeof(T)};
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
    require(chosen < sizeof...(Layouts), "has an unknown layout");
    if (chosen != layout.index()) {
      u64 index = 0;
      ((index++ == chosen ? void(layout.template emplace<Layouts>()) : void()), ...);
    }
    std::visit([&](auto& structure) { field(name, structure); }, layout);
  }

  /// States an invariant that memory safety rests on. `fault` completes "the structure ...".
  void require(bool holds, std::string_view fault) const {
    if (!holds) fail(path_, fault);
  }

 protected:
  struct Bytes {
    std::shared_ptr<const void> owner;
    std::span<const std::byte> view;
  };

  virtual void visit_number(const std::string& path, u64& value) = 0;
  /// Returns whether it replaced `bytes`.
  virtual bool visit_bytes(const std::string& path, Bytes& bytes) = 0;
  [[noreturn]] virtual void fail(const std::string& path, std::string_view fault) const = 0;

 private:
  [[nodiscard]] std::string path_to(std::string_view name) const;

  std::string path_;
};

/// A structure's fields as a flat list: what is saved, and what the size report counts.
class FieldList final : public Archive {
 public:
  struct Field {
    std::string name;
    bool is_number = false;
    u64 number = 0;
    Bytes bytes;
  };

  template <Storable T>
  explicit FieldList(T structure) {
    structure.fields(*this);
  }

  [[nodiscard]] const std::vector<Field>& entries() const { return entries_; }
  /// The bytes of all the arrays, and eight for each number.
  [[nodiscard]] u64 bytes() const;

 private:
  void visit_number(const std::string& path, u64& value) override;
  bool visit_bytes(const std::string& path, Bytes& bytes) override;
  [[noreturn]] void fail(const std::string& path, std::string_view fault) const override;

  std::vector<Field> entries_;
};

template <Storable T>
u64 stored_bytes(const T& structure) {
  return FieldList(structure).bytes();
}

}  // namespace psidx::detail
