// A text that owns its memory, and the way to make one without a wider copy beside it.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>

#include "workloads/inputs/symbol_view.hpp"

namespace dynseq::bench {

/// An immutable text, whose copies share its memory.
class symbol_array : public symbol_view {
public:
    symbol_array() = default;

    symbol_array(symbol_view view, std::shared_ptr<const void> owner)
        : symbol_view(view), owner_(std::move(owner)) {}

private:
    std::shared_ptr<const void> owner_;
};

/// Starts at the given width, and widens when a symbol needs it.
class symbol_builder {
public:
    explicit symbol_builder(unsigned width = 1) : width_(width) { pending_.reserve(batch); }

    [[nodiscard]] std::uint64_t size() const { return stored_ + pending_.size(); }

    void push_back(std::uint32_t symbol) {
        pending_.push_back(symbol);
        if (pending_.size() == batch) {
            store_pending();
        }
    }

    void append(symbol_view symbols);

    /// Leaves the builder unusable.
    symbol_array finish();

private:
    static constexpr std::size_t batch = 4096;  // whole words of bits

    void store_pending();
    void store(std::span<const std::uint32_t> symbols);
    void widen(unsigned width);

    // realloc moves the pages of a large block, where a vector would copy them.
    std::unique_ptr<void, void (*)(void*)> memory_{nullptr, std::free};
    std::uint64_t capacity_ = 0;  // in bytes
    std::uint64_t stored_ = 0;
    unsigned width_;
    symbol_vector pending_;
};

/// A copy with at least that width.
symbol_array repacked(symbol_view symbols, unsigned width);

}  // namespace dynseq::bench
