// The code of a compressed superblock: a row of chunks, each after the number of uncoded symbols
// that stand between it and the one before.
//
//     | gap | chunk | gap | chunk | ... |          with the literal constants, no gaps
#pragma once

#include <dynseq/paper/leaves/long_chunks.hpp>
#include <dynseq/paper/memory/superblock_store.hpp>

namespace dynseq::detail {

template <class Meter>
class chunk_format {
public:
    chunk_format(unsigned width, const paper_sizes& sizes)
        : most_length(most_length_for(width, sizes)),
          gap_bits(sizes.is_literal ? 0 : bits_for(most_gap(width, sizes) + 1)),
          has_tables_(most_length * width <= sizes.lookup_bits),
          short_(width, has_tables_ ? most_length : 0),
          long_(width, most_length, sizes.least_saving) {}

    /// Calls use(code) on the code of the chunks.
    template <class Use>
    [[nodiscard, gnu::always_inline]] auto with_code(Use use) const {
        return has_tables_ ? use(short_) : use(long_);
    }

    [[nodiscard]] unsigned header_bits() const noexcept {
        return gap_bits + with_code([](const auto& code) { return code.header_bits(); });
    }

    [[nodiscard]] size_type table_bytes() const noexcept { return short_.table_bytes(); }
    [[nodiscard]] size_type missing_entries() const noexcept { return short_.missing_entries(); }
    bool fill_entry() { return short_.fill_entry(); }

    /// The second list, if the first has uncoded symbols.
    [[nodiscard]] list_id list_of(superblock_id id) const noexcept {
        return {id, gap_bits > 0 ? 1U : 0U};
    }

    unsigned most_length;
    unsigned gap_bits;

private:
    /// A practical chunk has the symbols of two blocks, and a superblock room for eight chunks.
    static unsigned most_length_for(unsigned width, const paper_sizes& sizes) noexcept {
        const unsigned bits =
            std::min({2 * sizes.block_bits, sizes.leaf_capacity / 8, most_chunk_bits});
        return sizes.chunk_length != 0 ? sizes.chunk_length
               : sizes.is_literal      ? sizes.lookup_bits / width
                                       : std::max(bits / width / word_bits, 1U) * word_bits;
    }

    /// Bounds a superblock's uncoded symbols: eight times its capacity (level_plan), or a few dozen
    /// chunks if the capacity is tiny, and the batches that are on their way.
    static size_type most_gap(unsigned width, const paper_sizes& sizes) noexcept {
        return std::max(size_type{9} * sizes.leaf_capacity / width,
                        size_type{40} * most_length_for(width, sizes)) +
               1024;
    }

    bool has_tables_;
    short_chunks<Meter> short_;
    long_chunks<Meter> long_;
};

/// Stands after the header of a chunk. Past the last there is an empty one, beyond all symbols.
template <class Meter>
class chunk_scanner {
    using store_type = superblock_store<Meter>;

public:
    chunk_scanner(const chunk_format<Meter>& format, const store_type& store,
                  superblock_id id) noexcept
        : format_(&format),
          in_(store.read(format.list_of(id))),
          bits_(store.bits(format.list_of(id))) {
        enter();
    }

    [[nodiscard]] bool is_past_last() const noexcept { return at == bits_; }
    [[nodiscard]] size_type end() const noexcept { return start + chunk_.length; }
    [[nodiscard]] unsigned length() const noexcept { return chunk_.length; }
    [[nodiscard]] size_type bits() const noexcept {
        return format_->header_bits() + chunk_.rest_bits;
    }

    /// The uncoded symbols before position i, which must lie in this chunk or in its gap.
    [[nodiscard]] size_type uncoded_before(size_type i) const noexcept {
        return std::min(i, start) - coded_before;
    }

    [[nodiscard]] unsigned count(symbol_type c) const noexcept {
        return format_->with_code([&](const auto& code) { return code.count(chunk_, in_, c); });
    }

    /// At position i of the superblock, the rank within this chunk of c, or else of the symbol
    /// there.
    [[nodiscard]] ranked_symbol rank(size_type i, std::optional<symbol_type> c) const noexcept {
        return format_->with_code([&](const auto& code) {
            return code.rank(chunk_, in_, static_cast<unsigned>(i - start), c);
        });
    }

    void decode(digit_run& out) const noexcept {
        format_->with_code([&](const auto& code) { code.decode(chunk_, in_, out); });
    }

    void next() noexcept {
        in_.skip(chunk_.rest_bits);
        at += bits();
        start += chunk_.length;
        coded_before += chunk_.length;
        enter();
    }

    /// Goes to the first chunk that ends after position i.
    [[gnu::noinline, gnu::flatten]] void seek(size_type i) noexcept {
        chunk_scanner local_copy = *this;  // can stay in registers
        while (local_copy.end() <= i) {
            local_copy.next();
        }
        *this = local_copy;
    }

    /// Goes to the first chunk that ends after position i, and counts c in the chunks passed.
    [[gnu::noinline, gnu::flatten]] size_type seek(size_type i, symbol_type c) noexcept {
        chunk_scanner local_copy = *this;
        size_type passed = 0;
        for (; local_copy.end() <= i; local_copy.next()) {
            passed += local_copy.count(c);
        }
        *this = local_copy;
        return passed;
    }

    size_type start = 0;  // of the chunk, in symbols
    size_type gap = 0;
    size_type at = 0;  // where its gap is written
    size_type coded_before = 0;

private:
    void enter() noexcept {
        if (is_past_last()) {
            gap = size_type{1} << 62;  // beyond all symbols, with room to add positions
            chunk_ = {};
        } else {
            gap = format_->gap_bits > 0 ? in_.read(format_->gap_bits) : 0;
            chunk_ = format_->with_code([&](const auto& code) { return code.read_header(in_); });
        }
        start += gap;
    }

    const chunk_format<Meter>* format_;
    typename store_type::reader in_;
    size_type bits_;
    chunk_header chunk_;
};

}  // namespace dynseq::detail
