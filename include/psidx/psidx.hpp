/// All of psidx's public interface. docs/library.md is its guide.
#pragma once

#include "psidx/build/build.hpp"
#include "psidx/error.hpp"
#include "psidx/index/index.hpp"
#include "psidx/index/shards.hpp"
#include "psidx/index/suffix_array.hpp"
#include "psidx/input/input_options.hpp"
#include "psidx/input/line_reader.hpp"
#include "psidx/input/pattern_reader.hpp"
#include "psidx/search/grep.hpp"
#include "psidx/search/hit_plot.hpp"
#include "psidx/search/maximal_matches.hpp"
#include "psidx/version.hpp"
#include "psidx/words/word_index.hpp"
