#pragma once

/// The scans over a run-length code, in every kernel.

#include "succinct/bits/units.hpp"
#include "succinct/bits/units_neon.hpp"
#include "succinct/bits/units_x86.hpp"
