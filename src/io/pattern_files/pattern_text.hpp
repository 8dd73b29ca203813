#pragma once

#include "io/stream/byte_stream.hpp"

namespace psidx::detail {

/// For a list of patterns for text, in which any line would be taken as it is: throws InputError if the
/// stream is evidently JSON, a table, FASTA or FASTQ. It keeps its place.
void refuse_structured_text(ByteStream& stream);

}  // namespace psidx::detail
