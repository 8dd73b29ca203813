/// The four sdsl-lite indexes that psidx is raced against.
///
/// Each samples the suffix array every 32 rows and its inverse every 64 positions. Count, locate and extract
/// never select in a wavelet tree, so the trees carry no select structure that would count against their
/// size.
#pragma once

// sdsl derives from std::iterator, which Clang reports even in a system header.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
#include <sdsl/suffix_arrays.hpp>
#pragma GCC diagnostic pop

#include <stdexcept>
#include <string>

namespace psidx::bench {

constexpr unsigned sdsl_sample = 32;
constexpr unsigned sdsl_inverse_sample = 64;

using PlainTree = sdsl::wt_huff<sdsl::bit_vector, sdsl::rank_support_v5<>, sdsl::select_support_scan<1>,
                                sdsl::select_support_scan<0>>;
using RunLengthTree = sdsl::wt_rlmn<sdsl::sd_vector<>, sdsl::sd_vector<>::rank_1_type,
                                    sdsl::sd_vector<>::select_1_type, PlainTree>;

using SdslHuff = sdsl::csa_wt<PlainTree, sdsl_sample, sdsl_inverse_sample>;
using SdslRlmn = sdsl::csa_wt<RunLengthTree, sdsl_sample, sdsl_inverse_sample>;
using SdslRrr = sdsl::csa_wt<sdsl::wt_huff<sdsl::rrr_vector<127>>, sdsl_sample, sdsl_inverse_sample>;
using SdslSada = sdsl::csa_sada<sdsl::enc_vector<>, sdsl_sample, sdsl_inverse_sample>;

/// Calls `action` with an empty index of the named type.
template <class Action>
void with_sdsl_type(const std::string& name, Action action) {
  if (name == "huff") {
    action(SdslHuff{});
  } else if (name == "rlmn") {
    action(SdslRlmn{});
  } else if (name == "rrr") {
    action(SdslRrr{});
  } else if (name == "sada") {
    action(SdslSada{});
  } else {
    throw std::invalid_argument("unknown index type " + name + ": use huff, rlmn, rrr or sada");
  }
}

}  // namespace psidx::bench
