// Makes a subject of any class that satisfies the library's concept of a text index.
#pragma once

#include <dynseq/basics/concepts.hpp>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include "experiments/plugin/loops.hpp"
#include "workloads/traces/text_answers.hpp"

namespace dynseq::bench {

template <text_index S>
class collection_subject final : public looping_subject<collection_subject<S>, S> {
    using base = looping_subject<collection_subject, S>;
    using base::both;
    using base::tested_;

public:
    template <class... Arguments>
    explicit collection_subject(std::string_view bytes, Arguments&&... arguments)
        : base(std::forward<Arguments>(arguments)...), bytes_(bytes) {}

    step_result step(const operation& next, std::uint64_t wait) {
        const size_type at = next.position + wait;
        switch (next.kind) {
            case op::count:
                return both(std::as_const(tested_).count({&bytes_[at], next.symbol}));
            case op::locate:
                return both(
                    answer_for_matches(std::as_const(tested_).locate({&bytes_[at], next.symbol})));
            case op::extract:
                return both(answer_for_text(std::as_const(tested_).extract(
                    next.symbol, at, static_cast<size_type>(next.amount))));
            default:
                update(next.kind, at, next.symbol);
                return {wait, no_answer};
        }
    }

    void read(std::uint64_t from, std::span<std::uint32_t> content) const override {
        if (from == 0) {
            content_.clear();
            for (const size_type id : tested_.ids()) {
                content_ += tested_.extract(id, 0, tested_.length(id));
            }
        }
        for (std::uint32_t& symbol : content) {
            symbol = static_cast<unsigned char>(content_.at(from++));
        }
    }

    [[nodiscard]] std::uint64_t size() const override { return tested_.total_length(); }

private:
    void update(op kind, size_type at, size_type length) {
        if constexpr (requires { tested_.insert(bytes_); }) {
            if (kind == op::insert) {
                tested_.insert(bytes_.substr(at, length));
                return;
            }
        }
        if constexpr (requires { tested_.erase(at); }) {
            if (kind == op::erase) {
                tested_.erase(at);
                return;
            }
        }
        throw std::logic_error("it is registered with an update that it lacks");
    }

    std::string_view bytes_;
    mutable std::string content_;  // filled once space has been measured
};

/// Constructs an S in place from the arguments that follow `bytes`, which is the whole input.
template <text_index S, class... Arguments>
std::unique_ptr<subject> make_collection(std::string_view bytes, Arguments&&... arguments) {
    return std::make_unique<collection_subject<S>>(bytes, std::forward<Arguments>(arguments)...);
}

}  // namespace dynseq::bench
