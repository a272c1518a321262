// The records of up to 128 texts, packed at the widths that they need.
#pragma once

#include <algorithm>
#include <bitset>
#include <dynseq/basics/bits.hpp>
#include <dynseq/storage/archive.hpp>
#include <ranges>
#include <vector>

namespace dynseq::detail {

struct text_record {
    size_type id;
    size_type first_sample;
    size_type length;
};

/// A field is stored as its distance from a line, base + slope * index. So texts of one length,
/// with consecutive ids, take no bits. A block has full widths until pack() is called.
class text_block {
public:
    static constexpr unsigned capacity = 128;

    explicit text_block(const text_record& first) : bases_{first.id, first.first_sample, 0} {
        push_back(first);
    }

    /// Reads a block. Its records are not checked.
    explicit text_block(archive_reader& in) {
        const auto head = in.read<fields + 1>();
        const auto part = [&head](unsigned at, unsigned bits) {
            return bits_at(&head[fields], at, bits);
        };
        size_ = static_cast<std::uint8_t>(part(0, 8));
        slope_ = static_cast<std::uint32_t>(part(32, 32));
        for (unsigned field = 0; field < fields; ++field) {
            bases_[field] = head[field];
            widths_[field] = static_cast<std::uint8_t>(part(8 + 8 * field, 8));
        }
        in.expect(size_ >= 1 && size_ <= capacity && std::ranges::max(widths_) <= word_bits,
                  "a block of texts is impossible");
        words_.resize(divide_up(size() * stride(), word_bits));
        in.read(words_);
    }

    [[nodiscard]] unsigned size() const noexcept { return size_; }
    [[nodiscard]] bool has_room() const noexcept {
        return size_ < capacity && stride() == fields * word_bits;
    }
    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return words_.capacity() * sizeof(word);
    }

    /// A field of the first record. Field 0 is the id, and field 1 the first sample.
    [[nodiscard]] size_type base(unsigned field) const noexcept { return bases_[field]; }

    [[nodiscard]] text_record operator[](unsigned index) const noexcept {
        return {value(index, 0), value(index, 1), value(index, 2)};
    }

    /// The last record whose field is at most that. Needs most >= base(field).
    [[nodiscard]] unsigned last_up_to(unsigned field, size_type most) const noexcept {
        unsigned index = 0;
#pragma GCC unroll 1
        for (unsigned step = capacity / 2; step > 0; step /= 2) {
            const unsigned tried = std::min(index + step, size() - 1);
            index = value(tried, field) <= most ? tried : index;
        }
        return index;
    }

    /// Needs has_room(), and an id and a first sample above the last.
    void push_back(const text_record& text) {
        words_.resize(std::size_t{size_} * fields);
        words_.insert(words_.end(), {text.id - line(size_, 0), text.first_sample - line(size_, 1),
                                     text.length - line(size_, 2)});
        ++size_;
    }

    void pop_back() noexcept { --size_; }

    [[gnu::cold, gnu::noinline]] void pack() {
        text_block packed = *this;
        packed.slope_ = ~std::uint32_t{0};
        packed.bases_[2] = value(0, 2);
        for (unsigned index = 1; index < size(); ++index) {
            packed.slope_ = static_cast<std::uint32_t>(
                std::min<size_type>(packed.slope_, value(index, 1) - value(index - 1, 1)));
            packed.bases_[2] = std::min(packed.bases_[2], value(index, 2));
        }
        const auto rest = [&](unsigned at) {
            return value(at / fields, at % fields) - packed.line(at / fields, at % fields);
        };
        packed.widths_ = {};
        for (unsigned at = 0; at < size() * fields; ++at) {
            std::uint8_t& width = packed.widths_[at % fields];
            width = std::max(width, static_cast<std::uint8_t>(std::bit_width(rest(at))));
        }
        packed.words_ = std::vector<word>(divide_up(size() * packed.stride(), word_bits));
        for (unsigned at = 0, bit = 0; at < size() * fields; bit += packed.widths_[at++ % fields]) {
            if (const word residual = rest(at); residual != 0) {
                packed.words_[bit / word_bits] |= residual << bit % word_bits;
                if (bit % word_bits + packed.widths_[at % fields] > word_bits) {
                    packed.words_[bit / word_bits + 1] = residual >> (word_bits - bit % word_bits);
                }
            }
        }
        *this = std::move(packed);
    }

    /// Needs pack().
    void write_to(archive_writer& out) const {
        out.write(std::array{bases_[0], bases_[1], bases_[2],
                             word{size_} | word{widths_[0]} << 8 | word{widths_[1]} << 16 |
                                 word{widths_[2]} << 24 | word{slope_} << 32});
        out.write(words_);
    }

private:
    static constexpr unsigned fields = 3;

    [[nodiscard]] unsigned stride() const noexcept {
        return 0U + widths_[0] + widths_[1] + widths_[2];
    }

    [[nodiscard]] size_type line(unsigned index, unsigned field) const noexcept {
        return bases_[field] +
               size_type{index} * std::array<size_type, fields>{1, slope_, 0}[field];
    }

    [[nodiscard]] size_type value(unsigned index, unsigned field) const noexcept {
        const unsigned skipped = (field > 0 ? widths_[0] : 0U) + (field > 1 ? widths_[1] : 0U);
        return line(index, field) +
               bits_at(words_.data(), index * stride() + skipped, widths_[field]);
    }

    std::array<size_type, fields> bases_{};
    std::vector<word> words_;
    std::uint32_t slope_ = 0;  // of the first samples
    std::array<std::uint8_t, fields> widths_{word_bits, word_bits, word_bits};
    std::uint8_t size_ = 0;
};

}  // namespace dynseq::detail
