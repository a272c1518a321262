#include "workloads/traces/string_oracle.hpp"

#include <algorithm>
#include <cmath>

namespace dynseq::bench {
namespace {

constexpr std::size_t bin_count = 65537;  // a prime, so that symbols with equal low bits part

std::ptrdiff_t signed_offset(std::uint64_t offset) { return static_cast<std::ptrdiff_t>(offset); }

}  // namespace

string_oracle::string_oracle(std::span<const std::uint32_t> text, std::uint64_t longest)
    : chunk_length_(4 + static_cast<std::size_t>(std::sqrt(static_cast<double>(longest)))),
      starts_{0} {
    while (chunks_.empty() || !text.empty()) {
        const auto piece = text.first(std::min(text.size(), chunk_length_));
        const auto id = static_cast<std::uint32_t>(chunks_.size());
        chunks_.push_back({id, {piece.begin(), piece.end()}});
        index_of_.push_back(id);
        starts_.push_back(starts_.back() + piece.size());
        text = text.subspan(piece.size());
    }
}

std::uint32_t string_oracle::access(std::uint64_t i) const {
    const std::size_t index = chunk_at(i);
    return chunks_[index].symbols[i - starts_[index]];
}

std::uint64_t string_oracle::rank(std::uint64_t i, std::uint32_t c) {
    count_if_needed();
    const std::size_t index = chunk_at(i);
    const auto first = chunks_[index].symbols.begin();
    auto total =
        static_cast<std::uint64_t>(std::count(first, first + signed_offset(i - starts_[index]), c));
    for (const tally& entry : tallies_of(c)) {
        if (index_of_[entry.chunk_id] >= index) {
            break;
        }
        total += entry.symbol == c ? entry.count : 0;
    }
    return total;
}

std::uint64_t string_oracle::select(std::uint64_t k, std::uint32_t c) {
    count_if_needed();
    auto entry = tallies_of(c).begin();
    for (; entry->symbol != c || entry->count < k; ++entry) {
        k -= entry->symbol == c ? entry->count : 0;
    }
    const std::size_t index = index_of_[entry->chunk_id];
    std::size_t offset = 0;
    for (; k > 0; ++offset) {
        k -= chunks_[index].symbols[offset] == c ? 1U : 0U;
    }
    return starts_[index] + offset - 1;
}

void string_oracle::insert(std::uint64_t i, std::uint32_t c) {
    const std::size_t index = chunk_at(i);
    auto& symbols = chunks_[index].symbols;
    symbols.insert(symbols.begin() + signed_offset(i - starts_[index]), c);
    for (std::uint64_t& start : std::span(starts_).subspan(index + 1)) {
        ++start;
    }
    count(chunks_[index], c, 1);
    if (symbols.size() == 2 * chunk_length_) {
        split(index);
    }
}

std::uint32_t string_oracle::erase(std::uint64_t i) {
    const std::uint32_t c = access(i);
    const std::size_t index = chunk_at(i);
    auto& symbols = chunks_[index].symbols;
    symbols.erase(symbols.begin() + signed_offset(i - starts_[index]));
    for (std::uint64_t& start : std::span(starts_).subspan(index + 1)) {
        --start;
    }
    count(chunks_[index], c, -1);
    return c;
}

std::vector<std::uint32_t> string_oracle::content() const {
    std::vector<std::uint32_t> all;
    all.reserve(size());
    for (const chunk& each : chunks_) {
        all.insert(all.end(), each.symbols.begin(), each.symbols.end());
    }
    return all;
}

std::size_t string_oracle::chunk_at(std::uint64_t i) const {
    const auto after = std::upper_bound(starts_.begin(), starts_.end() - 1, i);
    return static_cast<std::size_t>(after - starts_.begin()) - 1;
}

std::vector<string_oracle::tally>& string_oracle::tallies_of(std::uint32_t c) {
    return bins_[c % bin_count];
}

void string_oracle::count(const chunk& where, std::uint32_t c, int change) {
    if (bins_.empty()) {
        return;
    }
    auto& tallies = tallies_of(c);
    auto entry = tallies.end();
    if (!tallies.empty() && index_of_[tallies.back().chunk_id] >= index_of_[where.id]) {
        entry = std::ranges::lower_bound(tallies, index_of_[where.id], {},
                                         [&](const tally& t) { return index_of_[t.chunk_id]; });
    }
    while (entry != tallies.end() && entry->chunk_id == where.id && entry->symbol != c) {
        ++entry;
    }
    if (entry == tallies.end() || entry->chunk_id != where.id) {
        entry = tallies.insert(entry, {where.id, c, 0});
    }
    entry->count += static_cast<std::uint32_t>(change);
}

/// The tallies are made for the first rank or select, as a trace of updates alone needs none.
void string_oracle::count_if_needed() {
    if (!bins_.empty()) {
        return;
    }
    bins_.resize(bin_count);
    for (const chunk& each : chunks_) {
        for (const std::uint32_t c : each.symbols) {
            auto& tallies = tallies_of(c);
            if (!tallies.empty() && tallies.back().chunk_id == each.id &&
                tallies.back().symbol == c) {
                ++tallies.back().count;
            } else {
                count(each, c, 1);
            }
        }
    }
}

void string_oracle::split(std::size_t index) {
    auto& symbols = chunks_[index].symbols;
    chunk right{static_cast<std::uint32_t>(chunks_.size()),
                {symbols.begin() + signed_offset(chunk_length_), symbols.end()}};
    symbols.resize(chunk_length_);
    chunks_.insert(chunks_.begin() + signed_offset(index + 1), std::move(right));
    starts_.insert(starts_.begin() + signed_offset(index + 1), starts_[index] + chunk_length_);
    index_of_.push_back(0);
    for (std::size_t later = index + 1; later < chunks_.size(); ++later) {
        index_of_[chunks_[later].id] = static_cast<std::uint32_t>(later);
    }
    for (const std::uint32_t c : chunks_[index + 1].symbols) {
        count(chunks_[index], c, -1);
        count(chunks_[index + 1], c, 1);
    }
}

}  // namespace dynseq::bench
