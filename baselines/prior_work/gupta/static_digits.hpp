// A fixed string over at most 16 symbols, with queries in constant time (after Raman, Raman and
// Rao, and Ferragina et al.). It is cut into blocks of a constant number of pieces. A directory has
// each symbol's count before each block: in full for every few blocks, and else relative to that.
#pragma once

#include "baselines/prior_work/gupta/guide.hpp"
#include "baselines/prior_work/gupta/static_pieces.hpp"

namespace dynseq::prior {

/// Arguments must be valid, and k counts from 0.
template <class Meter, class Pieces = plain_pieces<Meter>>
class static_digits {
public:
    static_digits() = default;

    static_digits(unsigned width, std::span<const std::uint8_t> text)
        : width_(width),
          pieces_(width, text),
          block_length_(pieces_.length() * pieces_.per_block()),
          blocks_(text.size() / block_length_ + 1),
          full_((blocks_ / group + 1) << width, text.size() + 1),
          relative_(blocks_ << width, group * block_length_),
          samples_(size_type{1} << width) {
        std::array<size_type, 16> counts{};
        std::vector<std::vector<size_type>> samples(samples_.size());
        for (size_type block = 0; block < blocks_; ++block) {
            const auto rest = text.subspan(block * block_length_);
            std::array<size_type, 16> after = counts;
            for (const std::uint8_t c :
                 rest.first(std::min<size_type>(rest.size(), block_length_))) {
                ++after[c];
            }
            for (symbol_type c = 0; c < samples.size(); ++c) {
                if (block % group == 0) {
                    full_.set((block / group << width) + c, counts[c]);
                }
                relative_.set((block << width) + c,
                              counts[c] - full_[(block / group << width) + c]);
                samples[c].resize(detail::divide_up(after[c], sample_rate()), block);
            }
            counts = after;
        }
        for (symbol_type c = 0; c < samples.size(); ++c) {
            samples[c].push_back(blocks_ - 1);
            samples_[c] = {samples[c].size(), blocks_};
            for (size_type k = 0; k < samples[c].size(); ++k) {
                samples_[c].set(k, samples[c][k]);
            }
        }
    }

    [[nodiscard]] symbol_type access(size_type i) const noexcept {
        auto in = pieces_.read(i / block_length_);
        auto left = static_cast<unsigned>(i % block_length_);
        for (; left >= pieces_.length(); left -= pieces_.length()) {
            in.next();
        }
        return static_cast<symbol_type>(in.piece() >> (left * width_) & detail::low_mask(width_));
    }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const noexcept {
        size_type count = before(i / block_length_, c);
        auto in = pieces_.read(i / block_length_);
        auto left = static_cast<unsigned>(i % block_length_);
        for (; left >= pieces_.length(); left -= pieces_.length(), in.next()) {
            count += in.count(c);
        }
        return count + detail::count_ones(detail::places_of(c, in.piece(), width_, left));
    }

    /// The samples leave a constant number of blocks to search, on average over all occurrences.
    [[nodiscard]] size_type select(size_type k, symbol_type c) const noexcept {
        const size_type block =
            first_past<Meter>(samples_[c][k / sample_rate()] + 1,
                              samples_[c][k / sample_rate() + 1] + 1,
                              [&](size_type each) { return before(each, c) > k; }) -
            1;
        k -= before(block, c);
        size_type i = block * block_length_;
        auto in = pieces_.read(block);
        for (unsigned count = 0; (count = in.count(c)) <= k; i += pieces_.length(), in.next()) {
            k -= count;
        }
        const detail::word places = detail::places_of(c, in.piece(), width_, pieces_.length());
        return i + (first_past<no_meter>(1, detail::word_bits,
                                         [&](size_type end) {
                                             return detail::count_ones(
                                                        places << (detail::word_bits - end)) > k;
                                         }) -
                    1) /
                       width_;
    }

    /// The first `count` symbols.
    [[nodiscard]] std::vector<std::uint8_t> extract(size_type count) const {
        std::vector<std::uint8_t> text(count);
        auto in = pieces_.read(0);
        for (size_type i = 0; i < count;) {
            detail::word piece = in.piece();
            for (const size_type end = std::min<size_type>(count, i + pieces_.length()); i < end;
                 ++i, piece >>= width_) {
                text[i] = static_cast<std::uint8_t>(piece & detail::low_mask(width_));
            }
            if (i < count) {
                in.next();
            }
        }
        return text;
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        size_type bytes =
            pieces_.allocated_bytes() + full_.allocated_bytes() + relative_.allocated_bytes();
        for (const auto& each : samples_) {
            bytes += sizeof(each) + each.allocated_bytes();
        }
        return bytes;
    }

private:
    static constexpr size_type group = 16;

    [[nodiscard]] size_type sample_rate() const noexcept { return size_type{2048} >> (width_ / 2); }

    [[nodiscard]] size_type before(size_type block, symbol_type c) const noexcept {
        return full_[(block / group << width_) + c] + relative_[(block << width_) + c];
    }

    unsigned width_ = 1;
    Pieces pieces_;
    unsigned block_length_ = 1;
    size_type blocks_ = 0;
    packed_array<Meter> full_;
    packed_array<Meter> relative_;
    std::vector<packed_array<Meter>> samples_;  // by symbol, its sampled occurrences' blocks
};

}  // namespace dynseq::prior
