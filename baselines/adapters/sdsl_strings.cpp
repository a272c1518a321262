// sdsl-lite, by Simon Gog and others: static strings, as a bound on what queries can cost.
//
// These are configurations of the library's benchmark/wavelet_trees:
// sdsl-huff-rrr is HUFF_RRR63, sdsl-wm WM_INT_v, sdsl-rlmn RLMN_SD and sdsl-gmr WT_GMR_IV_IPS32.
#include <algorithm>
#include <sdsl/bit_vectors.hpp>

#include "baselines/adapters/sdsl_trees.hpp"

namespace dynseq::bench {
namespace {

using rrr = sdsl::rrr_vector<63>;
using sparse = sdsl::sd_vector<>;
using hybrid = sdsl::hyb_vector<>;

/// Its supports point at bits_, so it must stay where it is built.
template <class Bits, class Rank = typename Bits::rank_1_type,
          class SelectZero = typename Bits::select_0_type>
class static_bits {
public:
    explicit static_bits(const source& from) : bits_(plain_bits(from.packed_symbols)) {}

    [[nodiscard]] size_type size() const { return bits_.size(); }
    [[nodiscard]] symbol_type access(size_type i) const { return bits_[i] != 0 ? 1 : 0; }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const {
        const size_type ones = rank_(i);
        return c != 0 ? ones : i - ones;
    }

    [[nodiscard]] size_type select(size_type k, symbol_type c) const {
        return c != 0 ? select_one_(k) : select_zero_(k);
    }

    [[nodiscard]] size_type size_in_bytes() const {
        return sdsl::size_in_bytes(bits_) + sdsl::size_in_bytes(rank_) +
               sdsl::size_in_bytes(select_zero_) + sdsl::size_in_bytes(select_one_);
    }

private:
    static sdsl::bit_vector plain_bits(symbol_view symbols) {
        sdsl::bit_vector bits(symbols.size(), 0);
        std::ranges::copy(symbols.as<std::uint64_t>(), bits.data());
        return bits;
    }

    Bits bits_;
    Rank rank_{&bits_};
    typename Bits::select_1_type select_one_{&bits_};
    SelectZero select_zero_{&bits_};
};

const registration plain_bits(
    static_info("sdsl-bv", "sdsl's bit_vector, with a rank support and select_support_mcl", 2,
                {rank_support_parameter("v")}),
    [](const source& from) {
        return has_small_rank(from) ? make_string<static_bits<sdsl::bit_vector, small_rank>>(from)
                                    : make_string<static_bits<sdsl::bit_vector>>(from);
    });

const registration compressed_bits(static_info("sdsl-rrr", "sdsl's rrr_vector<63>", 2),
                                   make_string<static_bits<rrr>, const source&>);

const registration sparse_bits(
    static_info("sdsl-sd", "sdsl's sd_vector, Elias and Fano's code of the ones", 2),
    make_string<static_bits<sparse, sparse::rank_1_type, sdsl::select_0_support_sd<sparse>>,
                const source&>);

const registration hybrid_bits(
    static_info("sdsl-hyb", "sdsl's hyb_vector, or beyond bits a Huffman tree over it",
                tabled_sigma, {}, {op::access, op::rank}),
    [](const source& from) {
        return from.sigma <= 2 ? make_string<static_bits<hybrid>>(from)
                               : build_static_huffman<hybrid>(from);
    });

const registration compressed_huffman(static_info("sdsl-huff-rrr",
                                                  "sdsl's Huffman tree over rrr_vector<63>",
                                                  tabled_sigma),
                                      build_static_huffman<rrr>);

template <class Matrix>
constexpr auto build_matrix = build_static<Matrix, ordered_matrix<Matrix>>;

const registration matrix(
    static_info("sdsl-wm", "sdsl's wm_int, a wavelet matrix", max_sigma,
                {rank_support_parameter("v")}, string_queries.with(range_queries)),
    [](const source& from) {
        return has_small_rank(from) ? build_matrix<sdsl::wm_int<sdsl::bit_vector, small_rank>>(from)
                                    : build_matrix<sdsl::wm_int<>>(from);
    });

const registration ordered(
    static_info("sdsl-wt", "sdsl's wt_blcd, or wt_int beyond bytes, which keep the symbols' order",
                max_sigma, {}, string_queries.with(range_queries)),
    [](const source& from) {
        return from.sigma <= 256
                   ? build_static<sdsl::wt_blcd<>, ordered_tree<sdsl::wt_blcd<>>>(from)
                   : build_static<sdsl::wt_int<>, ordered_tree<sdsl::wt_int<>>>(from);
    });

const registration run_length(
    static_info("sdsl-rlmn",
                "sdsl's wt_rlmn: the heads of the runs, and their starts in sd_vectors",
                tabled_sigma),
    [](const source& from) {
        using wide =
            sdsl::wt_rlmn<sparse, sparse::rank_1_type, sparse::select_1_type, sdsl::wm_int<>>;
        return from.sigma <= 256 ? build_static<sdsl::wt_rlmn<>>(from) : build_static<wide>(from);
    });

const registration permutations(
    static_info("sdsl-gmr", "sdsl's wt_gmr, Golynski, Munro and Rao's string for large alphabets",
                tabled_sigma),
    build_static<sdsl::wt_gmr<>>);

const registration partitioned(
    static_info("sdsl-ap", "sdsl's wt_ap, which partitions the alphabet by frequency",
                tabled_sigma),
    build_static<sdsl::wt_ap<>>);

}  // namespace
}  // namespace dynseq::bench
