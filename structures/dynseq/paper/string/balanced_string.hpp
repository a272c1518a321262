// Updates on a tree that keeps itself balanced (Lemma 8, Appendix H). A superblock is skinny below
// half the fewest symbols of a full one, and no two skinny ones stand in a row.
#pragma once

#include <dynseq/paper/string/superblock_string.hpp>

namespace dynseq::detail {

template <self_balancing_tree Tree, class Leaf>
class balanced_string : public superblock_string<Tree, Leaf> {
    using base = superblock_string<Tree, Leaf>;
    using base::has_room;
    using base::length;
    using base::plan_;
    using base::put;
    using base::superblock;
    using base::take;
    using typename base::cursor;

public:
    using base::base;

    void assign(std::span<const std::uint8_t> symbols) {
        this->build(symbols, [](size_type /*number*/) { return false; });
    }

    /// Returns the rank of c at i.
    size_type insert(size_type i, symbol_type c) {
        cursor at = this->place_for(i);
        const bool had_room = has_room(at);  // case 1
        const size_type rank = put(at, at.offset, c);
        if (!had_room) {
            relieve(at);
        }
        return rank;
    }

    ranked_symbol erase(size_type i) {
        const cursor at = this->holder(i);
        const ranked_symbol erased = take(at, at.offset);
        mend(at, 1);
        return erased;
    }

    /// Needs at most a batch.
    void insert_batch(size_type i, const digit_batch& added) {
        cursor at = this->place_for(i);
        const bool had_room = has_room(at, added.size);
        put(at, at.offset, added);
        if (!had_room) {
            relieve(at);
        }
    }

    /// Stops at the end of a superblock. Needs `most` to be at most a batch.
    digit_batch erase_batch(size_type i, unsigned most) {
        const cursor at = this->holder(i);
        const digit_batch erased = take(at, at.offset, most);
        mend(at, erased.size);
        return erased;
    }

    void check(typename base::store_type::census& text,
               typename base::store_type::census& counts) const {
        bool follows_skinny = false;
        this->check_superblocks(text, counts, [&](superblock_id id) {
            const size_type symbols = this->store_.length(id);
            require(symbols > 0 || this->superblocks() == 1, "no superblock is empty");
            require(!follows_skinny || symbols >= plump_length(),
                    "no two skinny superblocks in a row");
            follows_skinny = symbols < plump_length();
        });
    }

private:
    /// The fewest symbols of a superblock that is not skinny.
    [[nodiscard]] size_type plump_length() const noexcept { return (plan_.least + 1) / 2; }

    [[gnu::noinline]] void relieve(cursor& at) {
        if (at.before > 0) {  // case 2: the left neighbour takes the first symbols
            if (const cursor left = superblock(at.before - 1);
                has_room(left, plan_.batch + this->spare_room(left.leaf))) {
                this->pass_left(at, left);
                return;
            }
        }
        this->split_off_first(at);  // case 3
    }

    /// Restores the invariant after a superblock has lost `loss` symbols.
    void mend(const cursor& at, unsigned loss) {
        if (length(at) == 0) {  // case 1: it is empty
            if (this->superblocks() > 1) {
                this->remove(at);
            }
        } else if (length(at) < plump_length() && length(at) + loss >= plump_length()) {
            refill(at.before);
        }  // otherwise case 2: nothing to mend
    }

    /// Case 3: a superblock that has just become skinny takes what it lacks from skinny neighbours.
    [[gnu::noinline]] void refill(size_type number) {
        for (const bool from_left : {true, false}) {
            if (number == (from_left ? 0 : this->superblocks() - 1)) {
                continue;
            }
            const cursor at = superblock(number);
            const cursor other = superblock(from_left ? number - 1 : number + 1);
            if (length(at) < plump_length() && length(other) < plump_length()) {
                const size_type count = std::min(plump_length() - length(at), length(other));
                put(at, from_left ? 0 : length(at),
                    take(other, from_left ? length(other) - count : 0, count));
                if (length(other) == 0) {
                    this->remove(other);
                    number -= from_left ? 1 : 0;
                }
            }
        }
    }
};

}  // namespace dynseq::detail
