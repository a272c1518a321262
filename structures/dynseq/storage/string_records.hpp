// A string in an archive: its sigma and length, then its symbols in packed blocks. Nothing of the
// layout in memory is kept, so any string opens what any other has saved.
#pragma once

#include <algorithm>
#include <dynseq/basics/bit_fields.hpp>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/storage/archive.hpp>
#include <iterator>

namespace dynseq::detail {

inline constexpr size_type stored_block_symbols = 1 << 14;

template <class String>
void write_string(archive_writer& out, const String& string) {
    out.write(std::array{string.sigma(), string.size()});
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

/// The symbols of a stored string, as a range that reads one block at a time. So a length that the
/// file does not bear out allocates nothing.
class stored_symbols {
public:
    struct iterator {
        using value_type = symbol_type;
        using difference_type = std::ptrdiff_t;

        symbol_type operator*() const { return source->current_; }
        void operator++(int) { ++*this; }
        bool operator==(std::default_sentinel_t /*end*/) const {
            return source->next_ > source->length_;
        }

        iterator& operator++() {
            source->advance();
            return *this;
        }

        stored_symbols* source;
    };

    stored_symbols(archive_reader& in, size_type sigma, size_type length)
        : in_(in), sigma_(sigma), length_(length) {}

    iterator begin() { return ++iterator{this}; }
    static std::default_sentinel_t end() { return {}; }

private:
    void advance() {
        const size_type i = next_++;
        if (i == length_) {
            return;
        }
        if (i % stored_block_symbols == 0) {
            const word width = in_.read<1>()[0];
            in_.expect(width >= 1 && width <= 32, "a block has an impossible width");
            width_ = static_cast<unsigned>(width);
            const size_type words = divide_up<size_type>(
                std::min(stored_block_symbols, length_ - i) * width, word_bits);
            packed_.resize(words + 1);
            in_.read(std::span(packed_).first(words));
        }
        current_ = static_cast<symbol_type>(
            load_bits(packed_.data(), i % stored_block_symbols * width_, width_));
        in_.expect(current_ < sigma_, "a symbol is outside the alphabet");
    }

    archive_reader& in_;
    size_type sigma_;
    size_type length_;
    size_type next_ = 0;
    std::vector<word> packed_;
    unsigned width_ = 0;
    symbol_type current_ = 0;
};

/// `wanted_sigma`, unless 0, is the only alphabet that will do.
template <class String>
String read_string(archive_reader& in, size_type wanted_sigma = 0) {
    const auto [sigma, length] = in.read<2>();
    in.expect(sigma >= 1 && sigma <= max_sigma && length < word{1} << 63, "a size is impossible");
    if (wanted_sigma != 0 && sigma != wanted_sigma) {
        throw storage_error("it holds a string with sigma " + std::to_string(sigma) + ", not " +
                            std::to_string(wanted_sigma));
    }
    return String(sigma, stored_symbols(in, sigma, length));
}

}  // namespace dynseq::detail
