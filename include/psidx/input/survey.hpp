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

/// The same, as `options` choose among a folder's files. Under `skip_bad` it leaves out those that are
/// refused by their first bytes, such as text among genomes.
std::vector<std::string> input_files(std::span<const std::string> inputs, const NoticeHandler& on_notice,
                                     const InputOptions& options);

/// Reads a file as a build does, and streams the length of each record. Returns whether they are sequences.
/// Under `skip_bad`, a bad file has no record. Since other files may have it, a field that this one never
/// uses is no error: `on_unused_field` hears of it, as in "--field title".
bool survey_records(const std::string& file, const InputOptions& options,
                    const std::function<void(std::uint64_t length)>& handler,
                    const NoticeHandler& on_notice = {},
                    const std::function<void(const std::string&)>& on_unused_field = {});

}  // namespace psidx
