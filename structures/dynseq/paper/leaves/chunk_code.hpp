// One compressed chunk (González and Navarro, as Lemma 9 uses them).
//
//     | count of 0 | count of 1 | ... | count of q - 1 | offset, as wide as its class needs |
//
// Chunks of the paper's length are coded by universal tables, longer ones by arithmetic.
#pragma once

#include <dynseq/basics/concepts.hpp>
#include <dynseq/paper/constants.hpp>
#include <dynseq/paper/leaves/enumerative_code.hpp>
#include <dynseq/paper/leaves/lookup_table.hpp>
#include <dynseq/paper/leaves/symbol_run.hpp>

namespace dynseq::detail {

template <class Meter>
class chunk_code {
public:
    /// What a class says, without the offset.
    struct header {
        unsigned length;
        unsigned offset_bits;
        std::array<word, 2> counts;  // as they are stored; q / 2 of them in each, if not all fit

        [[nodiscard]] size_type bits(const chunk_code& code) const noexcept {
            return code.class_bits_ + offset_bits;
        }
    };

    chunk_code(unsigned width, const paper_sizes& sizes)
        : width_(width),
          max_length_(sizes.chunk_length != 0 ? sizes.chunk_length : sizes.lookup_bits / width),
          count_bits_(bits_for(max_length_ + 1)),
          class_bits_(count_bits_ << width),
          has_tables_(max_length_ * width <= sizes.lookup_bits &&
                      class_bits_ <= sizes.lookup_bits + 4),
          classes_(has_tables_ ? std::size_t{1} << class_bits_ : 0),
          codes_(has_tables_ ? std::size_t{2} << (max_length_ * width) : 0),
          strings_(codes_.missing()) {}

    [[nodiscard]] unsigned max_length() const noexcept { return max_length_; }
    [[nodiscard]] unsigned class_bits() const noexcept { return class_bits_; }

    [[nodiscard]] size_type table_bytes() const noexcept {
        return classes_.allocated_bytes() + codes_.allocated_bytes() + strings_.allocated_bytes();
    }

    [[nodiscard]] size_type missing_entries() const noexcept {
        return classes_.missing() + codes_.missing();
    }

    bool fill_entry() {
        return classes_.fill_next([this](std::size_t packed) { return make_class(packed); }) ||
               codes_.fill_next([this](std::size_t string) { return enter_string(string); });
    }

    template <class Reader>
    [[nodiscard]] header read_header(Reader& in) const noexcept {
        if (has_tables_) {
            const word packed = in.read(class_bits_);
            const class_entry entry = classes_[packed];
            return {entry.length, entry.offset_bits, {packed, 0}};
        }
        return read_long_header(in);
    }

    [[nodiscard]] unsigned count(const header& chunk, symbol_type c) const noexcept {
        const bool is_upper = is_split() && c >= 8;
        const word packed = chunk.counts[is_upper ? 1 : 0];
        return static_cast<unsigned>(packed >> ((is_upper ? c - 8 : c) * count_bits_) &
                                     low_mask(count_bits_));
    }

    /// Reads the offset that follows the header, and appends the chunk's symbols.
    template <class Reader>
    void decode(const header& chunk, Reader& in, symbol_run& out) const noexcept {
        if (has_tables_) {
            out.append(strings_[classes_[chunk.counts[0]].first + in.read(chunk.offset_bits)],
                       chunk.length);
            return;
        }
        std::array<std::uint8_t, max_chunk_length> buffer;
        const auto symbols = std::span(buffer).first(chunk.length);
        symbols_of<Meter>(unpack(chunk), wide_integer::read(in, chunk.offset_bits), symbols);
        for (const std::uint8_t c : symbols) {
            out.append(c, 1);
        }
    }

    /// Needs from 1 to max_length() symbols.
    void encode(const symbol_run& run, unsigned from, unsigned length, bit_buffer& out) const {
        if (has_tables_) {
            const word code = codes_[word{1} << (length * width_) | run.bits(from, length)];
            out.append(code, class_bits_ + classes_[code & low_mask(class_bits_)].offset_bits);
            return;
        }
        std::array<std::uint8_t, max_chunk_length> buffer;
        const auto symbols = std::span(buffer).first(length);
        for (std::uint8_t& c : symbols) {
            c = static_cast<std::uint8_t>(run[from++]);
        }
        const chunk_class counts = class_of(symbols);
        const auto used = std::span(counts).first(std::size_t{1} << width_);
        for (const unsigned each : used) {
            out.append(each, count_bits_);
        }
        offset_of<Meter>(symbols, counts).write(out, offset_bits_of(used, length));
    }

private:
    struct class_entry {
        std::uint32_t first;  // of its strings in strings_
        std::uint8_t length;
        std::uint8_t offset_bits;
    };

    /// Apart, so that the short case is inlined into a scan.
    template <class Reader>
    [[nodiscard, gnu::noinline]] header read_long_header(Reader& in) const noexcept {
        header found{0, 0, {}};
        found.counts[0] = in.read(is_split() ? class_bits_ / 2 : class_bits_);
        found.counts[1] = is_split() ? in.read(class_bits_ / 2) : 0;
        const chunk_class counts = unpack(found);
        const auto used = std::span(counts).first(std::size_t{1} << width_);
        for (const unsigned each : used) {
            found.length += each;
        }
        found.offset_bits = offset_bits_of(used, found.length);
        return found;
    }

    [[nodiscard]] bool is_split() const noexcept { return class_bits_ > word_bits; }

    [[nodiscard]] chunk_class unpack(const header& chunk) const noexcept {
        chunk_class counts{};
        for (symbol_type c = 0; c < std::min<std::size_t>(1U << width_, counts.size()); ++c) {
            counts[c] = static_cast<std::uint8_t>(count(chunk, c));
        }
        return counts;
    }

    [[nodiscard]] word packed_class(std::span<const std::uint8_t> symbols) const noexcept {
        word packed = 0;
        for (const std::uint8_t c : symbols) {
            packed += word{1} << (c * count_bits_);
        }
        return packed;
    }

    class_entry make_class(word packed) noexcept {
        const chunk_class counts = unpack({0, 0, {packed, 0}});
        unsigned length = 0;
        for (const unsigned each : counts) {
            length += each;
        }
        if (length > max_length_) {
            return {0, 0, 0};
        }
        const std::uint32_t size = class_size(counts).limb(0);
        placed_ += size;
        return {placed_ - size, static_cast<std::uint8_t>(length),
                static_cast<std::uint8_t>(std::bit_width(size - 1))};
    }

    /// A string is its symbols, first one lowest, under a bit that marks its end.
    word enter_string(word string) noexcept {
        const auto bits = static_cast<unsigned>(std::bit_width(string / 2));
        if (string == 0 || bits % width_ != 0) {
            return 0;
        }
        std::array<std::uint8_t, word_bits> buffer{};
        const auto symbols = std::span(buffer).first(bits / width_);
        for (std::size_t i = 0; i < symbols.size(); ++i) {
            symbols[i] = static_cast<std::uint8_t>(string >> (i * width_) & low_mask(width_));
        }
        const std::uint32_t offset = offset_of<Meter>(symbols, class_of(symbols)).limb(0);
        const word packed = packed_class(symbols);
        strings_.set(classes_[packed].first + offset,
                     static_cast<std::uint32_t>(string & low_mask(bits)));
        return packed | word{offset} << class_bits_;
    }

    unsigned width_;
    unsigned max_length_;
    unsigned count_bits_;
    unsigned class_bits_;
    bool has_tables_;
    lookup_table<class_entry, Meter> classes_;    // by packed class
    lookup_table<word, Meter> codes_;             // by string
    lookup_table<std::uint32_t, Meter> strings_;  // by class, then offset
    std::uint32_t placed_ = 0;
};

}  // namespace dynseq::detail
