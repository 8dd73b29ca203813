#pragma once

/// Files, folders and pipes, of any format, encoding and compression, as one stream of records.
///
/// Memory stays at a few mebibytes however long a record is, but a data set's reader holds a row, and that of
/// 2bit the file's names and one sequence's masks.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/reading_rules.hpp"
#include "io/formats/record_sink.hpp"
#include "io/paths/input_file.hpp"
#include "psidx/input/input_options.hpp"
#include "psidx/input/notice.hpp"

namespace psidx::detail {

/// The files that `inputs` name, each once, with folders walked in sorted order. A missing input thus fails
/// before any work, and the output can be checked against the list. A tar archive is one file here.
std::vector<InputFile> list_inputs(std::span<const std::string> inputs, const InputOptions& options,
                                   const NoticeHandler& on_notice, const ReadingContext& context = {});

/// The one spelling that all those of a path share: absolute, with no link, "." or "..". The file need not
/// exist. "-" stays as it is.
std::string canonical_path(std::string_view path);

/// Reads the files in order. The records are all sequences or all text: a mixture is an InputError. Returns
/// whether they are sequences, which holds even if there were none.
///
/// Under `skip_bad` each file is first read on check, so a sink never has to take anything back.
bool read_records(std::span<const InputFile> files, const InputOptions& options, RecordSink& sink,
                  const NoticeHandler& on_notice, const ReadingContext& context = {});

}  // namespace psidx::detail
