#pragma once

/// Lets a query check only the pages that it reads (store/read_checker.hpp), where it would otherwise have
/// the index checked whole. It starts by calling itself through `checked_call`:
///
///     if (needs_check(index)) return checked_call(index, grep, patterns, options, handler);
///
/// All that it finds must leave by its result, an exception, a `std::function` among its arguments, or the
/// `on_notice` of its options. Large work should be announced, with `Collection::expect_work`.

#include <functional>

#include "api/handle.hpp"

namespace psidx::detail {

inline bool needs_check(const Index& index) { return Handle::holder(index).needs_check(); }

/// A handler that hears nothing before what has been read is checked.
template <class Result, class... Arguments>
std::function<Result(Arguments...)> with_checks(ReadChecker& checker,
                                                const std::function<Result(Arguments...)>& handler) {
  if (!handler) return {};
  return [&checker, &handler](Arguments... arguments) {
    checker.check_reads();
    return handler(arguments...);
  };
}

/// Options whose notices wait for the same. Any other argument stays as it is.
template <class Argument>
decltype(auto) with_checks([[maybe_unused]] ReadChecker& checker, Argument& argument) {
  if constexpr (requires { argument.on_notice; }) {
    auto options = argument;
    if (argument.on_notice) {
      options.on_notice = [&checker, on_notice = argument.on_notice](Severity severity, const Message& text) {
        checker.check_reads();
        on_notice(severity, text);
      };
    }
    return options;
  } else {
    return argument;
  }
}

/// Gives `query(index, arguments...)`, which may be a member of `Index`.
template <class Function, class... Arguments>
auto checked_call(const Index& index, Function query, Arguments&... arguments) {
  const Index unchecked = Handle::checked_by_caller(index);
  ReadChecker& checker = Handle::unchecked(index).checker();
  return checker.run([&] { return std::invoke(query, unchecked, with_checks(checker, arguments)...); });
}

}  // namespace psidx::detail
