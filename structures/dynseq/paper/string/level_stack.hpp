// The levels of a wavelet tree over small-alphabet strings, with the memory that they share: one
// fixed area and one set of chunks for all of them (Appendix K).
#pragma once

#include <dynseq/paper/leaves/digit_run.hpp>
#include <dynseq/paper/parts.hpp>
#include <span>
#include <vector>

namespace dynseq::detail {

/// A symbol is cut into digits of lg q bits, of which the first may be shorter. The text of all
/// levels is in one store, and whatever counts they keep beside it in another.
template <wavelet_level Level>
class level_stack {
    using plan_type = typename Level::plan_type;
    using store_type = typename Level::store_type;

public:
    using level_type = Level;
    using meter = typename Level::meter;

    /// The levels are unusable until the tables are full and each has been assigned.
    [[gnu::cold]] level_stack(unsigned symbol_bits, size_type most_symbols,
                              const paper_sizes& sizes)
        : count_(divide_up(symbol_bits, Level::digit_bits(sizes))),
          plans_(make_plans(symbol_bits, most_symbols, sizes)),
          limits_(settle_limits()),
          area_(limits_.area_words),
          text_(limits_.text, sizes.block_bits, sizes.surplus_bits),
          counts_(limits_.counts, sizes.block_bits, sizes.surplus_bits) {
        levels_.reserve(count_);
        for (unsigned level = 0; level < count_; ++level) {
            levels_.push_back(std::make_unique<Level>(plan_of(level), area_, text_, counts_));
        }
    }

    [[nodiscard]] unsigned size() const noexcept { return count_; }
    [[nodiscard]] unsigned width(unsigned level) const noexcept { return plan_of(level).width; }
    [[nodiscard]] Level& operator[](unsigned level) noexcept { return *levels_[level]; }
    [[nodiscard]] const Level& operator[](unsigned level) const noexcept { return *levels_[level]; }

    [[nodiscard]] size_type missing_entries() const noexcept {
        size_type missing = 0;
        for (const plan_type& plan : plans_) {
            missing += plan.missing_entries();
        }
        return missing;
    }

    /// Fills one entry of a table; false if all were full.
    bool fill_entry() { return std::ranges::any_of(plans_, &plan_type::fill_entry); }

    /// Renews only the lookup tables, as Lemma 8 keeps everything else.
    void renew_tables(const paper_sizes& sizes) {
        for (plan_type& plan : plans_) {
            plan.renew_tables(sizes.for_width(plan.width));
        }
    }

    [[nodiscard]] bool is_worn() const noexcept {
        if constexpr (requires { levels_[0]->is_worn(); }) {
            return std::ranges::any_of(levels_, [](const auto& level) { return level->is_worn(); });
        }
        return false;
    }

    /// Inserts the digits, in batches if the level supports them.
    void insert(unsigned level, size_type i, const digit_batch& added) {
        const unsigned batch = batch_of(level);
        for (unsigned at = 0; at < added.size; at += batch) {
            if constexpr (has_batches) {
                levels_[level]->insert_batch(i + at,
                                             added.size <= batch ? added : added.slice(at, batch));
            } else {
                levels_[level]->insert(i + at, added[at]);
            }
        }
    }

    digit_batch erase(unsigned level, size_type i, unsigned count) {
        digit_batch erased;
        while (erased.size < count) {
            if constexpr (has_batches) {
                erased.append(
                    levels_[level]->erase_batch(i, std::min(count - erased.size, batch_of(level))));
            } else {
                erased.append(digit_batch::of(levels_[level]->erase(i).symbol));
            }
        }
        return erased;
    }

    /// The digits [i, i + count) of one level.
    [[nodiscard]] std::vector<std::uint8_t> extract(unsigned level, size_type i,
                                                    size_type count) const {
        std::vector<std::uint8_t> digits;
        while (digits.size() < count) {
            const auto at = levels_[level]->find(i + digits.size());
            plan_of(level).leaf.extract(text_, at.leaf, at.offset, count - digits.size(), digits);
        }
        return digits;
    }

    /// Frees a little of a stack that is no longer used; false once only a constant is left.
    bool release_step() noexcept {
        return text_.release_step() || counts_.release_step() ||
               std::ranges::any_of(levels_, [](auto& level) { return level->release_step(); }) ||
               area_.release_step();
    }

    [[gnu::cold]] void add_to(space_components& parts) const noexcept {
        const size_type payload = std::min(text_.payload_bytes(), text_.allocated_bytes());
        parts.payload += payload;
        parts.blocks += text_.allocated_bytes() - payload;
        parts.reserve += area_.allocated_bytes();
        (limits_.counts.superblocks > 0 ? parts.counts : parts.other) += counts_.allocated_bytes();
        parts.other +=
            plans_.capacity() * sizeof(plan_type) + count_ * (sizeof(Level) + sizeof(void*));
        for (const plan_type& plan : plans_) {
            parts.tables += plan.table_bytes();
        }
        for (const auto& level : levels_) {
            level->add_to(parts);
        }
    }

    [[gnu::cold]] void check() const {
        typename store_type::census text;
        typename store_type::census counts;
        for (const auto& level : levels_) {
            level->check(text, counts);
        }
        text_.check(text);
        counts_.check(counts);
    }

private:
    struct shared_limits {
        store_limits text;
        store_limits counts;
        std::size_t area_words = 0;
    };

    static constexpr bool has_batches = requires(plan_type plan) { plan.batch; };

    [[nodiscard]] unsigned batch_of(unsigned level) const noexcept {
        if constexpr (has_batches) {
            return plan_of(level).batch;
        }
        return 1;
    }

    [[nodiscard]] const plan_type& plan_of(unsigned level) const noexcept {
        return level == 0 ? plans_.front() : plans_.back();
    }

    [[nodiscard]] std::vector<plan_type> make_plans(unsigned symbol_bits, size_type most_symbols,
                                                    const paper_sizes& sizes) const {
        const unsigned digit_bits = Level::digit_bits(sizes);
        const unsigned first_width = symbol_bits - (count_ - 1) * digit_bits;
        std::vector<plan_type> plans;
        plans.emplace_back(first_width, most_symbols, sizes.for_width(first_width));
        if (count_ > 1 && first_width != digit_bits) {
            plans.emplace_back(digit_bits, most_symbols, sizes.for_width(digit_bits));
        }
        return plans;
    }

    /// A tree's pointers to its leaves must reach every superblock of the shared store.
    shared_limits settle_limits() noexcept {
        shared_limits limits;
        for (unsigned level = 0; level < count_; ++level) {
            limits.text.add(plan_of(level).store);
            limits.counts.add(plan_of(level).side_store);
        }
        for (unsigned level = 0; level < count_; ++level) {
            plan_type& plan = level == 0 ? plans_.front() : plans_.back();
            limits.area_words += plan.settle(limits.text, limits.counts);
        }
        return limits;
    }

    unsigned count_;
    std::vector<plan_type> plans_;  // of the first level, and of the others if they differ
    shared_limits limits_;
    fixed_area area_;
    store_type text_;
    store_type counts_;
    std::vector<std::unique_ptr<Level>> levels_;
};

}  // namespace dynseq::detail
