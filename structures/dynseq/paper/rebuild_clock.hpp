// When a rebuild is due, and how many inserts a structure must be able to take until its end.
#pragma once

#include <dynseq/paper/constants.hpp>

namespace dynseq::detail {

/// A tree that deletes lazily is *worn*, and due for a rebuild, once it has 1 / worn_fraction of
/// the leaves that it may have. The rest serve the rebuild, in which every leaf may split once
/// more.
inline constexpr unsigned worn_fraction = 4;

/// The schedule of a design, under a user's constants.
template <class Design>
class rebuild_clock {
public:
    explicit rebuild_clock(const paper_constants& given) noexcept
        : schedule_(Design::schedule == rebuild_schedule::never ? Design::schedule
                    : given.schedule != rebuild_schedule::usual ? given.schedule
                    : given.is_literal                          ? Design::schedule
                                                                : rebuild_schedule::length) {}

    [[nodiscard]] rebuild_schedule schedule() const noexcept { return schedule_; }

    /// The inserts to plan for at length n, given those that suffice when updates are counted.
    [[nodiscard]] size_type most_inserts(size_type n, size_type counted) const noexcept {
        if (schedule_ ==
            rebuild_schedule::never) {  // Lemmas 4 and 8 have pointers of Theta(w) bits
            return std::max(size_type{1} << 32, 16 * n);
        }
        return watches_wear() ? 10 * n + 256 : counted;
    }

    /// The length whose constants a structure of length n gets. One that keeps them for life needs
    /// w = Theta(lg n).
    [[nodiscard]] size_type planned_length(size_type n) const noexcept {
        return schedule_ == rebuild_schedule::never ? std::max(n, size_type{1} << word_bits / 4)
                                                    : n;
    }

    /// Starts a new period, for a structure that has just been completed at this length.
    void restart(size_type length) noexcept {
        reference_ = length;
        updates_ = 0;
    }

    /// The updates from the start of one rebuild to that of the next at a steady length, if a
    /// rebuild takes `rebuild` updates. Where wear starts the rebuilds, it is the shortest such
    /// period. It is 0 if only the length starts them.
    [[nodiscard]] size_type period(size_type length, size_type rebuild) const noexcept {
        return schedule_ == rebuild_schedule::updates  ? std::max(length / 2, grace) + 2 + rebuild
               : schedule_ == rebuild_schedule::always ? length + length / 16 + grace
               : watches_wear()                        ? length + grace + rebuild
                                                       : 0;
    }

    /// Counts one insert or erase, which has left the given length, and says whether a rebuild is
    /// due. One that starts at 1.5 or 0.7 times the last length ends by the time that the length
    /// has doubled or halved.
    template <class IsWorn>
    bool tick(size_type length, IsWorn is_worn) noexcept {
        if (schedule_ == rebuild_schedule::updates) {
            return ++updates_ > std::max(reference_ / 2, grace);
        }
        return schedule_ == rebuild_schedule::always ||
               length > reference_ + reference_ / 2 + grace ||
               length + grace < reference_ / 10 * 7 || (watches_wear() && is_worn());
    }

private:
    static constexpr size_type grace = 8;  // so that even an empty structure lasts a few updates

    [[nodiscard]] bool watches_wear() const noexcept {
        return Design::tree::is_deamortized && schedule_ == rebuild_schedule::length;
    }

    rebuild_schedule schedule_;
    size_type reference_ = 0;
    size_type updates_ = 0;
};

}  // namespace dynseq::detail
