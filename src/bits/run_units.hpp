#pragma once

/// The scans over a run-length code, in every kernel.

#include "bits/units.hpp"
#include "bits/units_neon.hpp"
#include "bits/units_x86.hpp"
