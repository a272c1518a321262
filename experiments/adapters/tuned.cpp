// The tuned string. Each choice of its sizes is a type, and a module, of its own.
#include <dynseq/tuned/bit_vector.hpp>

#include "experiments/adapters/module_kernels.hpp"

namespace dynseq::bench {
namespace {

struct tuned_sizes {
    unsigned leaf_size = default_tuning<>::leaf_digits(4);
    unsigned fanout = default_tuning<>::upper_children(4);
    unsigned arity = 1U << default_tuning<>::digit_bits;
};

constexpr tuned_sizes default_sizes;

template <tuned_sizes Sizes>
struct chosen_tuning : default_tuning<module_kernels> {
    static constexpr unsigned digit_bits = detail::bits_for(Sizes.arity);
    static constexpr unsigned leaf_digits(unsigned width) {
        return default_tuning::leaf_digits(width) / default_sizes.leaf_size * Sizes.leaf_size;
    }
    static constexpr unsigned bottom_children(unsigned width) {
        return std::min(Sizes.fanout, default_tuning::bottom_children(width));
    }
    static constexpr unsigned upper_children(unsigned width) {
        return Sizes.fanout == default_sizes.fanout ? default_tuning::upper_children(width)
                                                    : Sizes.fanout;
    }
};

#ifdef DYNSEQ_PARAMETERS
using tuning = chosen_tuning<tuned_sizes{DYNSEQ_PARAMETERS}>;
#else
using tuning = default_tuning<module_kernels>;
#endif

/// The content, with its symbols inserted one by one in a scrambled order.
template <class String>
String grown_string(const source& from) {
    const symbol_view symbols = from.packed_symbols;
    const unsigned bits = detail::bits_for(symbols.size());
    String string(from.sigma);
    bit_vector is_in;
    is_in.insert_run(0, 0, symbols.size());
    for (size_type step = 0; step >> bits == 0; ++step) {
        size_type i = step;
        for (int round = 0; round < 3; ++round) {  // each is a permutation
            i = ((i ^ i >> (bits + 1) / 2) * 0x9e3779b97f4a7c15 + 1) & detail::low_mask(bits);
        }
        if (i < symbols.size()) {
            is_in.replace(i, 1);
            string.insert(is_in.rank(i, 1), symbols[i]);
        }
    }
    return string;
}

template <class String>
std::unique_ptr<subject> build_or_grow(const source& from) {
    return from.params.flag("grown") ? make_string<String>(grown_string<String>(from))
                                     : make_string_from<String>(from);
}

parameter compiled(const char* name, unsigned usual, const std::vector<std::uint64_t>& choices,
                   const char* help) {
    parameter size = parameter::integer_among(name, usual, choices, help);
    size.is_compiled = true;
    return size;
}

const registration tuned(
    {.name = "tuned",
     .description = "dynseq::dynamic_string, or dynseq::bit_vector at sigma = 2",
     .operations = string_operations.with(range_queries),
     .parameters =
         {compiled("leaf_size", default_sizes.leaf_size, {256, 512, 1024, 2048, 4096, 8192, 16384},
                   "most digits of four bits in a leaf; narrower ones fill as many bytes"),
          compiled("fanout", default_sizes.fanout, {7, 15, 31, 63},
                   "most children of a node; twice that over narrow digits, by default"),
          compiled("arity", default_sizes.arity, {2, 4, 8, 16}, "of the wavelet tree"),
          parameter::flag("grown", false, "it takes its content by inserts in a random order")},
     .reads_packed = true,
     .counts_work = true},
    [](const source& from) {
        return from.sigma != 2 ? build_or_grow<basic_dynamic_string<tuning>>(from)
                               : build_or_grow<basic_bit_vector<tuning>>(from);
    });

}  // namespace
}  // namespace dynseq::bench
