// Finds the text of a position. A text_table can do so too, but searching its packed records would
// take as long as all the rest of locating an occurrence.
#pragma once

#include <dynseq/index/text_table.hpp>

namespace dynseq::detail {

/// Erased texts stay until they are half of all texts. That is harmless, as no position in use
/// belongs to them.
class text_starts {
public:
    struct start {
        size_type position;
        size_type id;
    };

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return starts_.capacity() * sizeof(start);
    }

    /// Needs a text. No branch depends on the position.
    [[nodiscard]] start owner_of(size_type position) const noexcept {
        const start* found = starts_.data();
        for (std::size_t left = starts_.size(); left > 1; left -= left / 2) {
            found += found[left / 2].position <= position ? left / 2 : 0;
        }
        return *found;
    }

    /// Needs a text that comes after all that are still there.
    void append(const text_record& text) {
        while (!starts_.empty() && starts_.back().position >= text.first_sample) {
            starts_.pop_back();
        }
        starts_.push_back({text.first_sample, text.id});
    }

    /// Catches up after texts have left the table, in amortized constant time for each.
    void follow(const text_table& texts) noexcept {
        if (2 * texts.size() < starts_.size()) {
            auto next = starts_.begin();
            texts.for_each(
                [&](const text_record& text) { *next++ = {text.first_sample, text.id}; });
            starts_.erase(next, starts_.end());
            try {
                starts_ = std::vector(starts_);
            } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): it only saves space
            }
        }
    }

private:
    std::vector<start> starts_;
};

}  // namespace dynseq::detail
