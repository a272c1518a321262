// Updates in the worst case (Lemma 10, Appendix I).
//
// A leaf that is not full takes m - 1 inserts while its r-pointer climbs, and more until it has 2L
// bits. It is then split into one symbol and a full leaf. That one symbol's leaf is the full leaf's
// overflow leaf: an insert into the full leaf pushes a symbol over to it, and the two r-pointers
// climb together. So by the time a full leaf has no overflow leaf, its r-pointer is at the top, and
// its next insert may split it.
//
// With the practical constants, symbols move in batches, and an r-pointer climbs by the size of
// each. A full leaf keeps an insert that it has room for, and gets its overflow leaf only when it
// needs one.
//
// Erasing only takes the symbol out. A leaf keeps its place, its mark and its age, even when empty.
#pragma once

#include <dynseq/paper/string/superblock_string.hpp>

namespace dynseq::detail {

template <deamortized_tree Tree, class Leaf>
class deamortized_string : public superblock_string<Tree, Leaf> {
    using base = superblock_string<Tree, Leaf>;
    using base::has_room;
    using base::plan_;
    using base::put;
    using base::store_;
    using base::superblock;
    using base::tree_;
    using typename base::cursor;

public:
    using base::base;

    /// Builds overflow leaves of one symbol and full leaves in turn. With the practical constants,
    /// only the first overflow leaf is made.
    void assign(std::span<const std::uint8_t> symbols) {
        const auto is_overflow = [this](size_type number) {
            return number == 0 || (plan_.is_literal && number % 2 == 0);
        };
        const superblock_id first = this->build(symbols, is_overflow);
        for (size_type number = 0; number < this->superblocks(); ++number) {
            store_.set_age(first + number, is_overflow(number) ? 0 : ripe() + 1);
        }
    }

    /// Returns the rank of c at i. Splits at most one leaf and two nodes, and one of each in E.
    size_type insert(size_type i, symbol_type c) {
        cursor at = this->place_for(i);
        const size_type rank = put(at, at.offset, c);
        settle(at, 1);
        return rank;
    }

    ranked_symbol erase(size_type i) {
        const cursor at = this->holder(i);
        ++erased_;
        return this->take(at, at.offset);
    }

    /// Needs at most a batch.
    void insert_batch(size_type i, const digit_batch& added) {
        cursor at = this->place_for(i);
        put(at, at.offset, added);
        settle(at, added.size);
    }

    /// Stops at the end of a superblock. Needs `most` to be at most a batch.
    digit_batch erase_batch(size_type i, unsigned most) {
        const cursor at = this->holder(i);
        const digit_batch erased = this->take(at, at.offset, most);
        erased_ += erased.size;
        return erased;
    }

    /// The tree checks conditions 1 and 2, and the base class condition 3.
    void check(typename base::store_type::census& text,
               typename base::store_type::census& counts) const {
        const size_type plump = plan_.least - 2 * plan_.batch;
        size_type lacking = 0;
        size_type number = 0;
        bool follows_full = true;
        this->check_superblocks(text, counts, [&](superblock_id id) {
            const size_type symbols = store_.length(id);
            require(is_full(id) || follows_full,
                    "condition 5: of two leaves in a row, one is full");
            require(!is_full(id) || number > 0, "the first leaf is not full");
            require(store_.age(id) >= ripe() || symbols <= store_.age(id) + plan_.batch,
                    "a leaf has no more symbols than its age allows");
            lacking += is_full(id) ? plump - std::min(plump, symbols) : 0;
            follows_full = is_full(id);
            ++number;
        });
        require(lacking <= erased_ + plan_.least,
                "condition 4: a full leaf has Theta(L) bits, but for lazy deletions and a last "
                "remainder");
    }

private:
    /// The age at which the r-pointer has made its climb. One more marks a full leaf.
    [[nodiscard]] size_type ripe() const noexcept { return plan_.least - plan_.batch; }
    [[nodiscard]] bool is_full(superblock_id id) const noexcept { return store_.age(id) > ripe(); }

    /// The three cases, for a leaf that has just gained so many symbols.
    void settle(cursor& at, unsigned gain) {
        if (!is_full(at.leaf)) {  // case 1
            climb(at, gain);
        } else if (plan_.is_literal || !has_room(at, 0)) {
            relieve(at);
        }
    }

    /// Makes room in a full leaf. It has a left neighbour, as the first leaf is never full.
    [[gnu::noinline]] void relieve(cursor& at) {
        if (cursor left = superblock(at.before - 1); !is_full(left.leaf)) {  // case 2
            this->pass_left(at, left);
            climb(left, plan_.batch);
        } else {  // case 3
            this->split_off_first(at);
        }
    }

    /// Steps 2 and 3, for a leaf B that is not full.
    [[gnu::noinline]] void climb(cursor& at, unsigned gain) {
        size_type age = store_.age(at.leaf);
        if (age < ripe()) {
            const unsigned tier = tree_.r_pointer(age, ripe());
            tree_.visit(at, tier);
            if (tree_.is_last_below(at, tier) && at.before + 1 < this->superblocks()) {
                cursor full = superblock(at.before + 1);  // B', whose ancestor is another node
                tree_.visit(full, tier);
                at = superblock(at.before);
            }
            store_.set_age(at.leaf, age = std::min(age + gain, ripe()));
        }
        if (age == ripe() && !has_room(at, 1 + this->spare_room(at.leaf))) {
            store_.set_age(at.leaf, ripe() + 1);
            if (plan_.is_literal || at.before == 0 || !has_room(at, 0)) {
                this->split_off_first(at);
            }
        }
    }

    size_type erased_ = 0;
};

}  // namespace dynseq::detail
