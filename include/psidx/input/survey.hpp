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

/// The files that a build of `inputs` reads, in its order. Throws IoError.
std::vector<std::string> input_files(std::span<const std::string> inputs,
                                     const NoticeHandler& on_notice = {});

/// Reads a file as a build does, and streams the length of each record. Returns whether they are sequences.
bool survey_records(const std::string& file, const InputOptions& options,
                    const std::function<void(std::uint64_t length)>& handler,
                    const NoticeHandler& on_notice = {});

}  // namespace psidx
