// Superblocks as linked lists of blocks (Section 3), kept dense in chunks (Appendix J).
//
//     record:  | head | bits | length | age | <-----------------------+
//                  |                                                  |
//     links:   | link | ----------> | link | ----------> | link | ----+
//     blocks:  | data ........ |    | data ........ |    | data ..       |
//
// The links lie apart from the blocks, so that following a list waits for no block. A freed block
// is filled with the last one, whose predecessor is found by going round its list.
#pragma once

#include <algorithm>
#include <dynseq/paper/memory/chunked_array.hpp>
#include <dynseq/paper/memory/list_reader.hpp>

namespace dynseq::detail {

using superblock_id = size_type;

/// A superblock that is coded only in part has a list for its uncoded symbols, and a second one for
/// the code. Given a superblock_id, the store reads the first, and counts the sizes of both.
struct list_id {
    superblock_id superblock;
    unsigned which = 0;
};

/// Upper bounds, from which the pointers get their width.
struct store_limits {
    size_type superblocks = 0;
    size_type bits = 0;    // of one superblock
    size_type length = 0;  // of one superblock, in symbols or positions
    size_type age = 0;     // only a deamortized tree needs one
    unsigned lists = 1;
    unsigned shortcut = 0;      // if not 0, a record names a few more blocks, this far apart
    unsigned inline_words = 0;  // if not 0, a superblock lies in so many words of its record

    void add(const store_limits& more) noexcept {
        superblocks += more.superblocks;
        bits = std::max(bits, more.bits);
        length = std::max(length, more.length);
        age = std::max(age, more.age);
        lists = std::max(lists, more.lists);
        shortcut = std::max(shortcut, more.shortcut);
        inline_words = std::max(inline_words, more.inline_words);
    }
};

/// Knows nothing of how a superblock is coded. Only the last block of each list has free space,
/// and an empty superblock has no block.
template <class Meter>
class superblock_store {
public:
    using reader = list_reader<superblock_store, Meter>;

    [[gnu::cold]] superblock_store(const store_limits& limits, unsigned block_bits,
                                   unsigned surplus_bits)
        : block_bits_(block_bits),
          inline_words_(limits.inline_words),
          lists_(limits.lists),
          shortcut_(limits.shortcut),
          link_bits_(bits_for(most_blocks(limits) + 1) + 1),
          head_{0, link_bits_},
          bits_{head_.end(), bits_for(limits.bits + 1)},
          length_{bits_.end(), bits_for(limits.length + 1)},
          age_{length_.end(), static_cast<unsigned>(std::bit_width(limits.age))},
          records_(inline_words_ > 0 ? (fields_words + inline_words_) * word_bits
                                     : entry(shortcut_ > 0 ? shortcuts + 1 : 1).offset,
                   limits.superblocks, limits.superblocks >> surplus_bits),
          links_(link_bits_, most_blocks(limits) >> surplus_bits),
          blocks_(block_bits_, most_blocks(limits) >> surplus_bits) {}

    /// An empty superblock. Until one is destroyed, ids are consecutive.
    superblock_id create() {
        const superblock_id id = records_.allocate();
        for (unsigned which = 0; which < lists_; ++which) {
            for (const field each : {head_, bits_, length_, age_}) {
                set({id, which}, each, 0);
            }
        }
        return id;
    }

    /// Needs an empty superblock.
    void destroy(superblock_id id) noexcept { records_.release(id); }

    [[nodiscard]] size_type count() const noexcept { return records_.live(); }

    [[nodiscard, gnu::always_inline]] size_type bits(auto id) const noexcept {
        return total(id, bits_);
    }
    [[nodiscard, gnu::always_inline]] size_type length(auto id) const noexcept {
        return total(id, length_);
    }
    void set_length(auto id, size_type value) noexcept { set(list_id{id}, length_, value); }

    /// A number for the caller's use. The first list's is the tree's, and holds the r-pointer.
    [[nodiscard, gnu::always_inline]] size_type age(auto id) const noexcept {
        return get(list_id{id}, age_);
    }
    void set_age(auto id, size_type value) noexcept { set(list_id{id}, age_, value); }

    [[nodiscard, gnu::always_inline]] reader read(auto id, size_type at = 0) const noexcept {
        reader in(*this, get(list_id{id}, head_));
        in.skip(at);
        return in;
    }

    /// Replaces `removed` bits at `at` with those that produce(buffer) appends, and shifts the rest
    /// a word at a time. `produce` may read the store, which is still unchanged.
    template <class Produce>
    void splice(auto id, size_type at, size_type removed, Produce produce) {
        buffer_.clear();
        produce(buffer_);
        splice_buffer(list_id{id}, at, removed);
    }

    [[nodiscard]] unsigned block_bits() const noexcept { return block_bits_; }
    [[nodiscard, gnu::always_inline]] bit_address start_of(size_type block) const noexcept {
        return blocks_[block];
    }

    // These let a leaf work in place, on a first list of blocks of whole words.
    [[nodiscard, gnu::always_inline]] size_type first_block(auto id) const noexcept {
        Meter::count(work::words);
        return get(list_id{id}, head_) - 1;
    }

    /// The last block that the record names at or before unit i, if a block has `span` units. Takes
    /// the units before that block off i. Needs limits with a shortcut.
    [[gnu::always_inline]] size_type block_towards(auto id, size_type& i,
                                                   unsigned span) const noexcept {
        Meter::count(work::words);
        const size_type step = shortcut_ * span;
        unsigned passed = 0;
        for (unsigned number = 1; number <= shortcuts; ++number) {
            passed += i >= number * step ? 1U : 0U;
        }
        i -= passed * step;
        const unsigned offset =
            entry(passed).offset & (0 - std::min(passed, 1U));  // the head is first
        return get(list_id{id}, {offset, link_bits_}) - 1;
    }

    [[nodiscard, gnu::always_inline]] size_type block_after(size_type block) const noexcept {
        return link(block) / 2;
    }
    [[nodiscard, gnu::always_inline]] word* words_of(size_type block) const noexcept {
        return blocks_.words_of(block);
    }

    /// The words of a superblock that lies in its record. Needs limits with inline_words > 0.
    [[nodiscard, gnu::always_inline]] word* inline_words(superblock_id id) const noexcept {
        return records_.words_of(id) + fields_words;
    }

    /// Adds or frees blocks at the end. Freeing one may move any other.
    void resize(auto id, size_type bits) {
        const size_type before = get(list_id{id}, bits_);
        payload_bits_ += bits - before;
        set(list_id{id}, bits_, bits);
        if (blocks_for(before) != blocks_for(bits)) {
            relink(list_id{id}, blocks_for(before), blocks_for(bits));
        }
    }

    bool release_step() noexcept {
        return blocks_.release_step() || links_.release_step() || records_.release_step();
    }

    [[nodiscard]] size_type payload_bytes() const noexcept { return payload_bits_ / 8; }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return blocks_.allocated_bytes() + links_.allocated_bytes() + records_.allocated_bytes() +
               buffer_.allocated_bytes();
    }

    /// What a walk over the superblocks has seen so far.
    struct census {
        size_type superblocks = 0;
        size_type blocks = 0;
        size_type bits = 0;
    };

    void check(superblock_id id, census& seen) const {
        for (list_id list{id}; list.which < lists_; ++list.which) {
            const size_type needed = blocks_for(bits(list));
            require((get(list, head_) == 0) == (needed == 0), "only an empty list has no block");
            require(needed == 0 || link(nth_block(list, needed - 1)) == link_to(list),
                    "only the last block of a list has free space");
            for (size_type index = 0; index < needed && shortcut_ > 0 && list.which == 0;
                 index += shortcut_) {
                size_type rest = index;
                const size_type named = block_towards(list, rest, 1);
                require(named == nth_block(list, index - rest), "a shortcut names its block");
            }
            seen.blocks += needed;
        }
        seen = {seen.superblocks + 1, seen.blocks, seen.bits + bits(id)};
    }

    void check(const census& seen) const {
        require(seen.superblocks == count() && seen.bits == payload_bits_,
                "every superblock is in a tree");
        require(seen.blocks == blocks_.size(), "the chunks have no holes");
        blocks_.check();
    }

private:
    static constexpr unsigned shortcuts = 3;
    static constexpr std::size_t fields_words = 2;  // of a record, before its inline words

    struct field {
        unsigned offset;
        unsigned width;

        [[nodiscard]] unsigned end() const noexcept { return offset + width; }
    };

    /// The field of a shortcut, counting from 1. The shortcuts follow the fields of the lists.
    [[nodiscard, gnu::always_inline]] field entry(unsigned number) const noexcept {
        return {lists_ * age_.end() + (number - 1) * link_bits_, link_bits_};
    }

    /// Tells the record where a list's block with this index lies.
    void name_block(list_id list, size_type index, size_type block) noexcept {
        if (index == 0) {
            set(list, head_, block + 1);
        }
        for (unsigned number = 1; number <= shortcuts && shortcut_ > 0 && list.which == 0;
             ++number) {
            if (index == size_type{number} * shortcut_) {
                set(list, entry(number), block + 1);
            }
        }
    }

    [[nodiscard]] size_type most_blocks(const store_limits& limits) const noexcept {
        return limits.superblocks * (limits.bits / block_bits_ + limits.lists);
    }

    [[nodiscard]] size_type blocks_for(size_type bits) const noexcept {
        return inline_words_ > 0 ? 0 : divide_up(static_cast<unsigned>(bits), block_bits_);
    }

    [[nodiscard, gnu::always_inline]] word get(list_id list, field which) const noexcept {
        return records_[list.superblock].load_short(list.which * age_.end() + which.offset,
                                                    which.width);
    }

    void set(list_id list, field which, word value) noexcept {
        records_[list.superblock].store(list.which * age_.end() + which.offset, which.width, value);
    }

    [[nodiscard, gnu::always_inline]] word total(list_id list, field which) const noexcept {
        return get(list, which);
    }

    [[nodiscard, gnu::always_inline]] word total(superblock_id id, field which) const noexcept {
        return get({id, 0}, which) + (lists_ > 1 ? get({id, 1}, which) : 0);
    }

    /// Twice the next block, or an odd number that names the list.
    [[nodiscard, gnu::always_inline]] word link(size_type block) const noexcept {
        Meter::count(work::words);
        return links_[block].load_short(0, link_bits_);
    }

    [[nodiscard]] word link_to(list_id list) const noexcept {
        return 2 * (list.superblock * lists_ + list.which) + 1;
    }

    void set_link(size_type block, word value) noexcept {
        links_[block].store(0, link_bits_, value);
    }

    [[nodiscard]] size_type nth_block(list_id list, size_type index) const noexcept {
        size_type block = get(list, head_) - 1;
        for (; index > 0; --index) {
            block = block_after(block);
        }
        return block;
    }

    [[gnu::noinline]] void relink(list_id list, size_type blocks, size_type wanted) {
        size_type tail = blocks > 0 && blocks < wanted ? nth_block(list, blocks - 1) : 0;
        for (; blocks < wanted; ++blocks) {
            const size_type fresh = blocks_.push();
            set_link(links_.push(), link_to(list));
            name_block(list, blocks, fresh);
            if (blocks > 0) {
                set_link(tail, 2 * fresh);
            }
            tail = fresh;
        }
        for (; blocks > wanted; --blocks) {
            const size_type last = nth_block(list, blocks - 1);
            if (blocks == 1) {
                set(list, head_, 0);
            } else {
                set_link(nth_block(list, blocks - 2), link_to(list));
            }
            fill_hole(last);
        }
    }

    void fill_hole(size_type hole) noexcept {
        if (const size_type moved = blocks_.size() - 1; moved != hole) {
            Meter::count(work::words, block_bits_ / word_bits + 1);
            copy_bits(blocks_[hole].words, blocks_[hole].at, blocks_[moved].words,
                      blocks_[moved].at, block_bits_);
            word end = link(moved);
            set_link(hole, end);
            while (end % 2 == 0) {
                end = link(end / 2);
            }
            const list_id list{end / 2 / lists_, static_cast<unsigned>(end / 2 % lists_)};
            size_type index = 0;
            if (size_type block = get(list, head_) - 1; block != moved) {
                for (++index; link(block) != 2 * moved; ++index) {
                    block = block_after(block);
                }
                set_link(block, 2 * hole);
            }
            name_block(list, index, hole);
        }
        blocks_.pop();
        links_.pop();
    }

    [[gnu::noinline]] void splice_buffer(list_id list, size_type at, size_type removed) {
        const size_type before = bits(list);
        const size_type after = before - removed + buffer_.size();
        if (after != before && at + removed < before) {
            read(list, at + removed).copy(before - at - removed, buffer_);
        }
        resize(list, after);
        if (buffer_.size() > 0) {
            std::size_t done = 0;
            read(list, at).read_pieces(
                buffer_.size(), [&](const word* words, std::size_t place, std::size_t count) {
                    copy_bits(const_cast<word*>(words), place, buffer_.data(), done, count);
                    done += count;
                });
        }
    }

    unsigned block_bits_;
    unsigned inline_words_;
    unsigned lists_;
    unsigned shortcut_;
    unsigned link_bits_;
    field head_;  // the first block plus one; 0 for none
    field bits_;
    field length_;
    field age_;
    record_pool records_;
    chunked_array links_;
    chunked_array blocks_;
    bit_buffer buffer_;
    size_type payload_bits_ = 0;
};

/// Moves the boundary between two lists of any store, so that the left has `keep` bits.
template <class Store, class Id>
void move_boundary(Store& store, Id left, Id right, size_type keep) {
    const size_type on_left = store.bits(left);
    const bool shrinks = keep < on_left;
    const size_type moved = shrinks ? on_left - keep : keep - on_left;
    const Id source = shrinks ? left : right;
    const size_type from = shrinks ? keep : 0;
    store.splice(shrinks ? right : left, shrinks ? 0 : on_left, 0,
                 [&](bit_buffer& out) { store.read(source, from).copy(moved, out); });
    store.splice(source, from, moved, [](bit_buffer& /*out*/) {});
}

}  // namespace dynseq::detail
