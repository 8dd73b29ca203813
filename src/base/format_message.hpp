/// Builds messages that name options, as fmt::format builds strings:
///
///     throw InputError(message("{} has gaps; {} drops them", path, option("ungap", true)));
#pragma once

#include <fmt/format.h>

#include <concepts>
#include <type_traits>
#include <vector>

#include "psidx/message.hpp"

namespace psidx::detail {

inline Message option(std::string name) { return NamedOption{std::move(name)}; }
inline Message option(std::string name, std::string value) {
  return NamedOption{std::move(name), std::move(value)};
}
/// A template, or a string literal would be taken for `true`.
Message option(std::string name, std::same_as<bool> auto value) {
  return NamedOption{std::move(name), value};
}

/// A message under construction: the parts that are finished, and the text that fmt has written since.
struct MessageDraft {
  Message finished;
  fmt::memory_buffer text;

  void append(const Message& part) {
    finished += std::string_view(text.data(), text.size());
    finished += part;
    text.clear();
  }
};

/// Stands for a Message among fmt's arguments.
struct MessageArgument {
  MessageDraft* draft;
  const Message* part;
};

}  // namespace psidx::detail

template <>
struct fmt::formatter<psidx::detail::MessageArgument> {
  static constexpr auto parse(format_parse_context& context) { return context.begin(); }
  static auto format(const psidx::detail::MessageArgument& argument, format_context& context) {
    argument.draft->append(*argument.part);
    return context.out();
  }
};

namespace psidx::detail {

template <class T>
using FormatArgument = std::conditional_t<std::same_as<T, Message>, MessageArgument, const T&>;

template <class... Arguments>
Message message(fmt::format_string<FormatArgument<Arguments>...> format, const Arguments&... arguments) {
  MessageDraft draft;
  const auto wrap = [&]<class T>(const T& argument) -> FormatArgument<T> {
    if constexpr (std::same_as<T, Message>) {
      return MessageArgument{&draft, &argument};
    } else {
      return argument;  // NOLINT(*-return-const-ref-from-parameter): it outlives the formatting.
    }
  };
  fmt::format_to(fmt::appender(draft.text), format, wrap(arguments)...);
  draft.append({});
  return std::move(draft.finished);
}

}  // namespace psidx::detail
