// A string's symbols in an archive, in blocks that are each packed at the width that they need.
#pragma once

#include <algorithm>
#include <dynseq/basics/bit_fields.hpp>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/storage/archive.hpp>
#include <iterator>

namespace dynseq::detail {

inline constexpr size_type stored_block_symbols = 1 << 14;

template <class String>
void write_symbols(archive_writer& out, const String& string) {
    std::vector<symbol_type> block;
    for (size_type from = 0; from < string.size(); from += block.size()) {
        block.resize(std::min(stored_block_symbols, string.size() - from));
        string.extract(from, block.size(), block.begin());
        const unsigned width = bits_for(size_type{std::ranges::max(block)} + 1);
        std::vector<word> packed(block.size() * width / word_bits + 2);
        for (std::size_t i = 0; i < block.size(); ++i) {
            store_bits(packed.data(), i * width, width, block[i]);
        }
        out.write(std::array{word{width}});
        out.write(std::span(packed).first(divide_up<std::size_t>(block.size() * width, word_bits)));
    }
}

/// The stored symbols as a range that reads one block at a time, so that a false length in a file
/// allocates nothing.
class stored_symbols {
public:
    struct iterator {
        using value_type = symbol_type;
        using difference_type = std::ptrdiff_t;

        symbol_type operator*() const { return *next; }
        void operator++(int) { ++*this; }
        bool operator==(std::default_sentinel_t /*end*/) const { return next == last; }

        iterator& operator++() {
            if (++next == last) [[unlikely]] {
                *this = source->begin();
            }
            return *this;
        }

        stored_symbols* source;
        const symbol_type* next;
        const symbol_type* last;
    };

    stored_symbols(archive_reader& in, size_type sigma, size_type length)
        : in_(in), sigma_(sigma), unread_(length) {}

    /// At the next block.
    iterator begin() {
        block_.resize(std::min(stored_block_symbols, unread_));
        unread_ -= block_.size();
        if (!block_.empty()) {
            read_block();
        }
        return {this, block_.data(), block_.data() + block_.size()};
    }

    static std::default_sentinel_t end() { return {}; }

private:
    void read_block() {
        const word width = in_.read<1>()[0];
        in_.expect(width >= 1 && width <= 32, "a block has an impossible width");
        const size_type words = divide_up<size_type>(block_.size() * width, word_bits);
        packed_.resize(words + 1);
        in_.read(std::span(packed_).first(words));
        for (std::size_t i = 0; i < block_.size(); ++i) {
            block_[i] = static_cast<symbol_type>(
                load_bits(packed_.data(), i * width, static_cast<unsigned>(width)));
        }
        in_.expect(std::ranges::max(block_) < sigma_, "a symbol is outside the alphabet");
    }

    archive_reader& in_;
    size_type sigma_;
    size_type unread_;
    std::vector<word> packed_;
    std::vector<symbol_type> block_;
};

}  // namespace dynseq::detail
