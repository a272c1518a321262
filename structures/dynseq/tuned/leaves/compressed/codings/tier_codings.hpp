// The codings that a tier can take. Saved files hold their numbers, so a new one goes last.
#pragma once

#include <dynseq/tuned/leaves/compressed/codings/gaps_coding.hpp>
#include <dynseq/tuned/leaves/compressed/codings/plain_coding.hpp>
#include <dynseq/tuned/leaves/compressed/codings/short_runs_coding.hpp>
#include <type_traits>

namespace dynseq::detail {

template <tier_coding... Codings>
struct coding_list {
    static constexpr unsigned count = sizeof...(Codings);
    static constexpr std::array<unsigned, count> item_weights{Codings::item_weight...};

    /// Calls f with the std::type_identity of one coding.
    template <class F>
    static auto with(unsigned number, F f) {
        return pick<Codings...>(number, f);
    }

    /// Calls f with the coding of a tier.
    template <class F>
    static auto with(const tier_view& tier, F f) {
        return with(tier.header->coding,
                    [&]<class Coding>(std::type_identity<Coding>) { return f(Coding(tier)); });
    }

    /// Calls f(number, std::type_identity) on each.
    template <class F>
    static void for_each(F f) {
        unsigned number = 0;
        (f(number++, std::type_identity<Codings>()), ...);
    }

    [[gnu::noinline]] static unsigned words_for(const tier_header& tier, unsigned items) noexcept {
        return with(tier.coding, [&]<class Coding>(std::type_identity<Coding>) {
            return Coding::words_for(items, tier.planes);
        });
    }

private:
    template <class First, class... Rest>
    static auto pick(unsigned number, auto f) {
        if constexpr (sizeof...(Rest) > 0) {
            if (number != count - 1 - sizeof...(Rest)) {
                return pick<Rest...>(number, f);
            }
        }
        return f(std::type_identity<First>());
    }
};

/// The number of a plain coding is its width.
template <class Kernels>
using tier_codings = coding_list<constant_coding,           //
                                 plain_coding<Kernels, 1>,  //
                                 plain_coding<Kernels, 2>,  //
                                 plain_coding<Kernels, 3>,  //
                                 plain_coding<Kernels, 4>,  //
                                 gaps_coding<Kernels>,      //
                                 short_runs_coding<Kernels>>;

inline constexpr unsigned gaps_coding_number = 5;

}  // namespace dynseq::detail
