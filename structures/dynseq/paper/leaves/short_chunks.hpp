// A compressed chunk of the paper's length, which one lookup codes or decodes (González and
// Navarro, as Lemma 9 uses them).
//
//     | index of the class | offset, as wide as its class needs |
#pragma once

#include <dynseq/paper/leaves/digit_run.hpp>
#include <dynseq/paper/leaves/enumerative_code.hpp>
#include <dynseq/paper/leaves/lookup_table.hpp>
#include <numeric>
#include <optional>

namespace dynseq::detail {

/// What the start of a chunk's code says. Reading it is enough to pass the chunk.
struct chunk_header {
    unsigned length;
    unsigned rest_bits;   // of the code
    std::uint32_t first;  // of a short chunk: where its class starts in the table of strings
    word counts;          // of a short chunk, side by side; of a long one, a bit for each above 0
};

template <class Meter>
class short_chunks {
public:
    /// With a length of 0 it has no tables.
    short_chunks(unsigned width, unsigned most_length)
        : width_(width),
          count_bits_(bits_for(most_length + 1)),
          classes_(most_length > 0 ? class_count(1U << width, most_length) : 0),
          class_bits_(bits_for(classes_.missing())),
          codes_(most_length > 0 ? std::size_t{2} << (most_length * width) : 0),
          strings_(codes_.missing()) {}

    [[nodiscard]] unsigned header_bits() const noexcept { return class_bits_; }

    /// The most by which a chunk's code is longer than its symbols.
    [[nodiscard]] unsigned most_overhead() const noexcept { return class_bits_ + 1; }

    [[nodiscard]] size_type table_bytes() const noexcept {
        return classes_.allocated_bytes() + codes_.allocated_bytes() + strings_.allocated_bytes();
    }

    [[nodiscard]] size_type missing_entries() const noexcept {
        return classes_.missing() + codes_.missing();
    }

    bool fill_entry() {
        return classes_.fill_next([this](std::size_t index) { return make_class(index); }) ||
               codes_.fill_next([this](std::size_t string) { return enter_string(string); });
    }

    [[nodiscard, gnu::always_inline]] chunk_header read_header(auto& in) const noexcept {
        const class_entry entry = classes_[in.read(class_bits_)];
        return {entry.length, entry.offset_bits, entry.first, entry.counts};
    }

    // In the queries below, the reader must stand just after the chunk's header.
    [[nodiscard, gnu::always_inline]] unsigned count(const chunk_header& chunk, const auto& /*in*/,
                                                     symbol_type c) const noexcept {
        return static_cast<unsigned>(chunk.counts >> (c * count_bits_) & low_mask(count_bits_));
    }

    [[nodiscard]] digit_batch decode(const chunk_header& chunk, auto in) const noexcept {
        const word string = strings_[chunk.first + in.read(chunk.rest_bits)];
        return group_of(string, chunk.length);
    }

    void decode(const chunk_header& chunk, const auto& in, digit_run& out) const noexcept {
        out.append(decode(chunk, in));
    }

    /// The rank of c at i, or with no c, that of the symbol at i.
    [[nodiscard]] ranked_symbol rank(const chunk_header& chunk, const auto& in, unsigned i,
                                     std::optional<symbol_type> c) const noexcept {
        const digit_batch symbols = decode(chunk, in);
        const symbol_type counted = c ? *c : symbols[i];
        return {count_ones(symbols.places_of(counted) & low_mask(i)), counted};
    }

    /// False, with nothing written, if the code would take more than `most_bits`.
    bool encode(const digit_run& run, unsigned from, unsigned end, size_type most_bits,
                bit_buffer& out) const {
        const digit_batch symbols = run.group(from, end);
        word string = 1;
        for (unsigned plane = width_; plane-- > 0;) {
            string = string << symbols.size | symbols.planes[plane];
        }
        const word code = codes_[string];
        const unsigned bits = class_bits_ + classes_[code & low_mask(class_bits_)].offset_bits;
        if (bits <= most_bits) {
            out.append(code, bits);
        }
        return bits <= most_bits;
    }

private:
    struct class_entry {
        word counts;
        std::uint32_t first;
        std::uint8_t length;
        std::uint8_t offset_bits;
    };

    [[nodiscard]] digit_batch group_of(word string, unsigned length) const noexcept {
        digit_batch symbols{{}, length};
        for (unsigned plane = 0; plane < width_; ++plane) {
            symbols.planes[plane] = string >> (plane * length) & low_mask(length);
        }
        return symbols;
    }

    class_entry make_class(word index) noexcept {
        const chunk_class counts = class_at(index, 1U << width_);
        const auto size = static_cast<std::uint32_t>(class_size(counts));
        word packed = 0;
        for (unsigned c = 0; c < 1U << width_; ++c) {
            packed |= word{counts[c]} << (c * count_bits_);
        }
        placed_ += size;
        return {packed, placed_ - size,
                static_cast<std::uint8_t>(std::reduce(counts.begin(), counts.end(), 0U)),
                static_cast<std::uint8_t>(std::bit_width(size - 1))};
    }

    /// A string is its planes, first one lowest, under a bit that marks its end.
    word enter_string(word string) noexcept {
        const auto bits = static_cast<unsigned>(std::bit_width(string / 2));
        if (string == 0 || bits % width_ != 0) {
            return 0;
        }
        const digit_batch group = group_of(string, bits / width_);
        std::array<std::uint8_t, word_bits> buffer{};
        const auto symbols = std::span(buffer).first(group.size);
        for (unsigned i = 0; i < group.size; ++i) {
            symbols[i] = static_cast<std::uint8_t>(group[i]);
        }
        const word index = class_index(class_of(symbols), 1U << width_);
        const word offset = offset_of(symbols);
        strings_.set(classes_[index].first + offset, static_cast<std::uint32_t>(string));
        return index | offset << class_bits_;
    }

    unsigned width_;
    unsigned count_bits_;
    lookup_table<class_entry, Meter> classes_;  // by index
    unsigned class_bits_;
    lookup_table<word, Meter> codes_;             // by string
    lookup_table<std::uint32_t, Meter> strings_;  // by class, then offset
    std::uint32_t placed_ = 0;
};

}  // namespace dynseq::detail
