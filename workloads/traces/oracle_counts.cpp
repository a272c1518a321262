#include "workloads/traces/oracle_counts.hpp"

#include <algorithm>
#include <vector>

#include "workloads/inputs/alphabet.hpp"

namespace dynseq::bench {
namespace {

class count_table final : public oracle_counts {
public:
    explicit count_table(std::span<const oracle_chunk> chunks)
        : before_(std::size_t{1} << chunks.front().symbols().width(),
                  std::vector<std::uint64_t>(chunks.size() + 1)) {
        for (std::size_t chunk = 0; chunk < chunks.size(); ++chunk) {
            const auto counts = count_narrow_symbols(chunks[chunk].symbols());
            for (std::size_t c = 0; c < before_.size(); ++c) {
                before_[c][chunk + 1] = before_[c][chunk] + counts[c];
            }
        }
    }

    [[nodiscard]] std::uint64_t before(std::size_t chunk, std::uint32_t c) const override {
        return before_[c][chunk];
    }

    [[nodiscard]] place find(std::uint64_t k, std::uint32_t c) const override {
        const auto start = std::ranges::lower_bound(before_[c], k) - 1;
        return {static_cast<std::size_t>(start - before_[c].begin()), k - *start};
    }

    void add(std::size_t chunk, std::uint32_t c, int change) override {
        for (std::uint64_t& count : std::span(before_[c]).subspan(chunk + 1)) {
            count += static_cast<std::uint64_t>(change);
        }
    }

    void split(std::size_t chunk, const oracle_chunk& right) override {
        const auto moved = count_narrow_symbols(right.symbols());
        for (std::size_t c = 0; c < before_.size(); ++c) {
            const auto next = before_[c].begin() + static_cast<std::ptrdiff_t>(chunk) + 1;
            before_[c].insert(next, *next - moved[c]);
        }
    }

private:
    std::vector<std::vector<std::uint64_t>> before_;  // by symbol and chunk, then the total
};

class count_lists final : public oracle_counts {
public:
    explicit count_lists(std::span<const oracle_chunk> chunks) {
        for (std::uint32_t id = 0; id < chunks.size(); ++id) {
            index_of_.push_back(id);
            id_of_.push_back(id);
            for (const std::uint32_t c : chunks[id].symbols().as<std::uint32_t>()) {
                auto& tallies = bins_[c % bin_count];
                if (!tallies.empty() && tallies.back().chunk_id == id &&
                    tallies.back().symbol == c) {
                    ++tallies.back().count;
                } else {
                    tallies.push_back({id, c, 1});
                }
            }
        }
    }

    [[nodiscard]] std::uint64_t before(std::size_t chunk, std::uint32_t c) const override {
        std::uint64_t total = 0;
        for (const tally& entry : bins_[c % bin_count]) {
            if (index_of_[entry.chunk_id] >= chunk) {
                break;
            }
            total += entry.symbol == c ? entry.count : 0;
        }
        return total;
    }

    [[nodiscard]] place find(std::uint64_t k, std::uint32_t c) const override {
        std::uint64_t seen = 0;
        auto entry = bins_[c % bin_count].begin();
        for (; (seen += entry->symbol == c ? entry->count : 0) < k; ++entry) {
        }
        const std::size_t chunk = index_of_[entry->chunk_id];
        return {chunk, k - before(chunk, c)};
    }

    /// A symbol may have several tallies in one chunk, of which none goes below 0.
    void add(std::size_t chunk, std::uint32_t c, int change) override {
        for (; change < -1; ++change) {
            add_to_one(chunk, c, -1);
        }
        add_to_one(chunk, c, change);
    }

    void add_to_one(std::size_t chunk, std::uint32_t c, int change) {
        auto& tallies = bins_[c % bin_count];
        const std::uint32_t id = id_of_[chunk];
        auto entry = std::ranges::lower_bound(
            tallies, chunk, {}, [&](const tally& each) { return index_of_[each.chunk_id]; });
        while (entry != tallies.end() && entry->chunk_id == id &&
               (entry->symbol != c || (change < 0 && entry->count == 0))) {
            ++entry;
        }
        if (entry == tallies.end() || entry->chunk_id != id) {
            entry = tallies.insert(entry, {id, c, 0});
        }
        entry->count += static_cast<std::uint32_t>(change);
    }

    void split(std::size_t chunk, const oracle_chunk& right) override {
        id_of_.insert(id_of_.begin() + static_cast<std::ptrdiff_t>(chunk) + 1,
                      static_cast<std::uint32_t>(index_of_.size()));
        index_of_.push_back(0);
        for (std::size_t later = chunk + 1; later < id_of_.size(); ++later) {
            index_of_[id_of_[later]] = static_cast<std::uint32_t>(later);
        }
        for (const std::uint32_t c : right.symbols().as<std::uint32_t>()) {
            add(chunk, c, -1);
            add(chunk + 1, c, 1);
        }
    }

private:
    static constexpr std::size_t bin_count = 65537;  // a prime, to spread equal low bits

    struct tally {
        std::uint32_t chunk_id;  // stays the same when chunks before it split
        std::uint32_t symbol;
        std::uint32_t count;
    };

    std::vector<std::uint32_t> index_of_;              // by chunk id
    std::vector<std::uint32_t> id_of_;                 // by index
    std::vector<std::vector<tally>> bins_{bin_count};  // each in the order of the chunks
};

}  // namespace

std::unique_ptr<oracle_counts> count_chunks(std::span<const oracle_chunk> chunks) {
    if (chunks.front().symbols().width() == 32) {
        return std::make_unique<count_lists>(chunks);
    }
    return std::make_unique<count_table>(chunks);
}

}  // namespace dynseq::bench
