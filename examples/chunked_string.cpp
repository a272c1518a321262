// A structure of your own, in one file that may lie anywhere:
//
//     dynseq-bench run chunked_string.json --out results --plugin chunked_string.cpp
#include <algorithm>
#include <vector>

#include "experiments/plugin.hpp"

namespace {

namespace bench = dynseq::bench;
using dynseq::size_type;
using dynseq::symbol_type;

/// Bytes in chunks of bounded length, searched from the front. The harness passes only valid
/// arguments.
class chunked_string {
public:
    chunked_string(std::span<const symbol_type> symbols, size_type limit) : limit_(limit) {
        for (const symbol_type c : symbols) {
            if (chunks_.back().size() == limit) {
                chunks_.emplace_back();
            }
            chunks_.back().push_back(static_cast<std::uint8_t>(c));
        }
        size_ = symbols.size();
    }

    [[nodiscard]] size_type size() const { return size_; }

    [[nodiscard]] size_type size_in_bytes() const {
        size_type bytes = sizeof *this + chunks_.capacity() * sizeof(chunk);
        for (const chunk& each : chunks_) {
            bytes += each.capacity();
        }
        return bytes;
    }

    [[nodiscard]] symbol_type access(size_type i) const {
        const std::size_t home = find(i);
        return chunks_[home][i];
    }

    /// Occurrences of c in [0, i).
    [[nodiscard]] size_type rank(size_type i, symbol_type c) const {
        size_type count = 0;
        for (auto each = chunks_.begin(); i > 0; ++each) {
            const auto part = std::span(*each).first(std::min(i, each->size()));
            count += static_cast<size_type>(std::ranges::count(part, static_cast<std::uint8_t>(c)));
            i -= part.size();
        }
        return count;
    }

    /// The position of the k-th c, for k >= 1.
    [[nodiscard]] size_type select(size_type k, symbol_type c) const {
        size_type i = 0;
        for (const chunk& each : chunks_) {
            for (const symbol_type symbol : each) {
                if (symbol == c && --k == 0) {
                    return i;
                }
                ++i;
            }
        }
        return i;
    }

    void insert(size_type i, symbol_type c) {
        const auto home = chunks_.begin() + static_cast<std::ptrdiff_t>(find(i));
        home->insert(home->begin() + static_cast<std::ptrdiff_t>(i), static_cast<std::uint8_t>(c));
        ++size_;
        if (home->size() > limit_) {
            chunk upper(home->begin() + std::ssize(*home) / 2, home->end());
            home->resize(home->size() - upper.size());
            chunks_.insert(home + 1, std::move(upper));
        }
    }

    /// It may also return the symbol, which is then checked.
    void erase(size_type i) {
        chunk& home = chunks_[find(i)];
        home.erase(home.begin() + static_cast<std::ptrdiff_t>(i));
        --size_;
    }

private:
    using chunk = std::vector<std::uint8_t>;

    /// The chunk that holds position i, which becomes the offset in it.
    std::size_t find(size_type& i) const {
        std::size_t index = 0;
        for (; index + 1 < chunks_.size() && i >= chunks_[index].size(); ++index) {
            i -= chunks_[index].size();
        }
        return index;
    }

    std::vector<chunk> chunks_{1};
    size_type limit_;
    size_type size_ = 0;
};

const bench::registration chunked({.name = "chunked",
                                   .description = "an example: bytes in chunks",
                                   .max_sigma = 256,
                                   .parameters = {bench::parameter::integer(
                                       "chunk", 1024, 2, 1 << 20, "most symbols in a chunk")}},
                                  [](const bench::source& from) {
                                      return bench::make_string<chunked_string>(
                                          from.symbols, from.params.integer("chunk"));
                                  });

}  // namespace
