/// What a build would read, for those who must divide the work first.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "psidx/input/input_options.hpp"
#include "psidx/input/notice.hpp"

namespace psidx {

struct ChosenFile {
  std::string path;
  /// For `InputOptions::origins`.
  InputOrigin origin = InputOrigin::named;
  /// For `InputOptions::found_under`.
  std::string found_under = {};
};

/// The files that a build of `inputs` reads, in its order. A tar archive is one file. Under `skip_bad` it
/// leaves out those that are refused by their first bytes, such as text among genomes. Throws IoError.
std::vector<ChosenFile> choose_files(std::span<const std::string> inputs, const InputOptions& options = {},
                                     const NoticeHandler& on_notice = {});

/// Their paths alone.
std::vector<std::string> input_files(std::span<const std::string> inputs, const NoticeHandler& on_notice = {},
                                     const InputOptions& options = {});

/// Reads a file as a build does, and streams the length of each record. Returns whether they are sequences.
/// Under `skip_bad`, a bad file has no record. Since other files may have it, a field that this one never
/// uses is no error: `on_unused_field` hears of it, as the option that names it.
bool survey_records(const std::string& file, const InputOptions& options,
                    const std::function<void(std::uint64_t length)>& handler,
                    const NoticeHandler& on_notice = {},
                    const std::function<void(const Message&)>& on_unused_field = {});

}  // namespace psidx
