// Makes a subject of any class that satisfies the library's concept of partial sums.
#pragma once

#include <dynseq/basics/concepts.hpp>
#include <memory>
#include <utility>

#include "experiments/plugin/loops.hpp"

namespace dynseq::bench {

template <partial_sums S>
class sums_subject final : public looping_subject<sums_subject<S>, S> {
    using base = looping_subject<sums_subject, S>;
    using base::both;
    using base::tested_;

public:
    template <class... Arguments>
    explicit sums_subject(size_type d, Arguments&&... arguments)
        : base(d, std::forward<Arguments>(arguments)...), d_(d) {}

    step_result step(const operation& next, std::uint64_t wait) {
        const size_type i = next.position + wait;
        const size_type j = next.symbol + wait;
        switch (next.kind) {
            case op::access:
                return both(std::as_const(tested_).access(j, i));
            case op::sum:
                return both(std::as_const(tested_).sum(j, i));
            case op::search:
                return both(std::as_const(tested_).search(j, i));
            case op::update:
                tested_.update(j, i, next.amount);
                break;
            case op::insert:
                tested_.insert(i);
                break;
            default:
                tested_.erase(i);
        }
        return {wait, no_answer};
    }

    void read(std::uint64_t from, std::span<std::uint32_t> content) const override {
        for (std::uint32_t& value : content) {
            value = static_cast<std::uint32_t>(tested_.access(from % d_, from / d_));
            ++from;
        }
    }

    [[nodiscard]] std::uint64_t size() const override { return tested_.size() * d_; }

private:
    size_type d_;
};

/// Constructs an S in place from the arguments, of which the first is the number of sequences.
template <partial_sums S, class... Arguments>
std::unique_ptr<subject> make_sums(size_type d, Arguments&&... arguments) {
    return std::make_unique<sums_subject<S>>(d, std::forward<Arguments>(arguments)...);
}

}  // namespace dynseq::bench
