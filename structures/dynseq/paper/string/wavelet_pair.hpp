// A string in up to two wavelet trees. A shaped one has each frequent symbol's leaf, and one leaf
// for all rare symbols. A regular one has just the rare symbols. With the literal constants, all
// are rare.
#pragma once

#include <dynseq/paper/string/symbol_classes.hpp>
#include <dynseq/paper/string/wavelet_matrix.hpp>
#include <memory>

namespace dynseq::detail {

/// It has the calls of a wavelet_matrix.
template <class Levels>
class wavelet_pair {
    using matrix = wavelet_matrix<Levels>;

public:
    [[gnu::cold]] wavelet_pair(size_type sigma, symbol_classes classes, size_type most_symbols,
                               const paper_sizes& sizes)
        : classes_(std::move(classes)) {
        if (const std::size_t levels = classes_.shape.first_leaf.size(); levels > 0) {
            const auto bits = static_cast<unsigned>(levels) * Levels::level_type::digit_bits(sizes);
            shaped_ =
                std::make_unique<matrix>(bits, std::move(classes_.shape), most_symbols, sizes);
        }
        if (!shaped_ || classes_.rare_leaf != symbol_classes::no_leaf) {
            rare_ = std::make_unique<matrix>(bits_for(sigma), wavelet_shape(), most_symbols, sizes);
        }
    }

    [[nodiscard]] size_type size() const noexcept { return (shaped_ ? shaped_ : rare_)->size(); }

    [[nodiscard]] size_type missing_entries() const noexcept {
        return sum(&matrix::missing_entries);
    }
    bool fill_entry() {
        return (shaped_ && shaped_->fill_entry()) || (rare_ && rare_->fill_entry());
    }
    [[nodiscard]] bool is_worn() const noexcept { return sum(&matrix::is_worn) > 0; }
    bool release_step() noexcept {
        return (shaped_ && shaped_->release_step()) || (rare_ && rare_->release_step());
    }

    void renew_tables(const paper_sizes& sizes) {
        for_each([&](matrix& each) { each.renew_tables(sizes); });
    }

    [[gnu::cold]] void add_to(space_components& parts) const noexcept {
        parts.other += sizeof(*this) + classes_.allocated_bytes();
        for_each([&](const matrix& each) { each.add_to(parts); });
    }

    void assign(std::vector<symbol_type> symbols) {
        if (shaped_) {
            std::vector<symbol_type> rare;
            to_leaves(symbols, [&rare](symbol_type c) { rare.push_back(c); });
            shaped_->assign(std::exchange(symbols, std::move(rare)));
        }
        if (rare_) {
            rare_->assign(std::move(symbols));
        }
    }

    [[nodiscard]] symbol_type access(size_type i) const noexcept {
        if (!shaped_ || !rare_) {
            return shaped_ ? classes_.symbol_of(shaped_->access(i)) : rare_->access(i);
        }
        const auto [rank, leaf] = shaped_->inverse_select(i);
        return is_rare(leaf) ? rare_->access(rank) : classes_.symbol_of(leaf);
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const noexcept {
        const auto [rank, leaf] =
            shaped_ ? shaped_->inverse_select(i) : ranked_symbol{i, classes_.rare_leaf};
        return is_rare(leaf) ? rare_->inverse_select(rank)
                             : ranked_symbol{rank, classes_.symbol_of(leaf)};
    }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const noexcept {
        const symbol_type leaf = leaf_of(c);
        i = shaped_ ? shaped_->rank(i, leaf) : i;
        return is_rare(leaf) ? rare_->rank(i, c) : i;
    }

    [[nodiscard]] size_type count(symbol_type c) const noexcept {
        const symbol_type leaf = leaf_of(c);
        return is_rare(leaf) ? rare_->count(c) : shaped_->count(leaf);
    }

    [[nodiscard]] size_type select(size_type k, symbol_type c) const noexcept {
        const symbol_type leaf = leaf_of(c);
        k = is_rare(leaf) ? rare_->select(k, c) : k;
        return shaped_ ? shaped_->select(k, leaf) : k;
    }

    void extract(size_type i, std::span<symbol_type> out) const {
        (shaped_ ? shaped_ : rare_)->extract(i, out);
        from_leaves(i, out, [this](size_type at, std::span<symbol_type> rare) {
            rare_->extract(at, rare);
        });
    }

    void insert(size_type i, symbol_type c) {
        const symbol_type leaf = leaf_of(c);
        if (shaped_) {
            shaped_->insert(i, leaf);
        }
        if (is_rare(leaf)) {
            rare_->insert(shaped_ ? shaped_->rank(i, leaf) : i, c);
        }
    }

    symbol_type erase(size_type i) {
        if (!shaped_) {
            return rare_->erase(i).symbol;
        }
        const auto [bottom, leaf] = shaped_->erase(i);
        return is_rare(leaf) ? rare_->erase(bottom - shaped_->start_of(leaf)).symbol
                             : classes_.symbol_of(leaf);
    }

    /// Overwrites the symbols.
    void insert(size_type i, std::span<symbol_type> symbols) {
        if (shaped_) {
            std::array<symbol_type, word_bits> rare;
            std::size_t count = 0;
            to_leaves(symbols, [&](symbol_type c) { rare[count++] = c; });
            shaped_->insert(i, symbols);
            if (count > 0) {
                rare_->insert(shaped_->rank(i, classes_.rare_leaf), std::span(rare).first(count));
            }
        } else {
            rare_->insert(i, symbols);
        }
    }

    void erase(size_type i, std::span<symbol_type> out) {
        (shaped_ ? shaped_ : rare_)->erase(i, out);
        from_leaves(i, out,
                    [this](size_type at, std::span<symbol_type> rare) { rare_->erase(at, rare); });
    }

    void check() const {
        for_each([](const matrix& each) { each.check(); });
        require(!shaped_ || !rare_ || shaped_->count(classes_.rare_leaf) == rare_->size(),
                "the regular tree has each rare symbol");
    }

private:
    [[nodiscard]] symbol_type leaf_of(symbol_type c) const noexcept {
        return shaped_ ? classes_.leaf_of(c) : classes_.rare_leaf;
    }

    [[nodiscard]] bool is_rare(symbol_type leaf) const noexcept {
        return leaf == classes_.rare_leaf;
    }

    void for_each(auto use) const {
        for (matrix* each : {shaped_.get(), rare_.get()}) {
            if (each != nullptr) {
                use(*each);
            }
        }
    }

    [[nodiscard]] size_type sum(auto value) const noexcept {
        size_type total = 0;
        for_each([&](const matrix& each) { total += size_type{(each.*value)()}; });
        return total;
    }

    /// Replaces each symbol with its leaf, and calls keep(c) on each rare one.
    void to_leaves(std::span<symbol_type> symbols, auto keep) const {
        for (symbol_type& c : symbols) {
            const symbol_type symbol = std::exchange(c, classes_.leaf_of(c));
            if (is_rare(c)) {
                keep(symbol);
            }
        }
    }

    /// The inverse of to_leaves(), for leaves from position i on. fetch(at, out) gives the rare
    /// symbols.
    void from_leaves(size_type i, std::span<symbol_type> leaves, auto fetch) const {
        if (!shaped_) {
            return;
        }
        std::vector<symbol_type> rare(
            static_cast<std::size_t>(std::ranges::count(leaves, classes_.rare_leaf)));
        if (!rare.empty()) {
            fetch(shaped_->rank(i, classes_.rare_leaf), rare);
        }
        auto next = rare.begin();
        for (symbol_type& leaf : leaves) {
            leaf = is_rare(leaf) ? *next++ : classes_.symbol_of(leaf);
        }
    }

    std::unique_ptr<matrix> shaped_;
    std::unique_ptr<matrix> rare_;
    symbol_classes classes_;
};

}  // namespace dynseq::detail
