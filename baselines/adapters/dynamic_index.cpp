// DYNAMIC's FM-indexes.
#include <dynamic/dynamic.hpp>

#include "baselines/adapters/joined_texts.hpp"

namespace dynseq::bench {
namespace {

/// Each indexes one text, which grows at its front, and counts positions from its end. So here
/// each new document goes before the others, after a separator.
template <class Index>
class dynamic_index : public joined_texts {
public:
    dynamic_index(const source& from, std::vector<std::pair<size_type, double>> frequencies)
        : index_(frequencies, from.params.integer("sample_rate")) {
        for (std::size_t index = 0; index < from.document_ends.size(); ++index) {
            insert(from.document(index));
        }
    }

    [[nodiscard]] size_type size_in_bytes() const { return index_.bit_size() / 8 + table_bytes(); }

    void insert(std::string_view text) {
        index_.extend(separator);
        for (std::size_t left = text.size(); left > 0; --left) {
            index_.extend(static_cast<unsigned char>(text[left - 1]));
        }
        add(text.size());
    }

    [[nodiscard]] size_type count(std::string_view pattern) const {
        const auto [first, last] = search(pattern);
        return last - first;
    }

    [[nodiscard]] std::vector<match> locate(std::string_view pattern) const {
        std::vector<match> matches;
        for (const size_type from_end : index_.locate(search(pattern))) {
            const auto [id, to_its_end] = match_at(from_end - 1);
            matches.emplace_back(id, length(id) - to_its_end);
        }
        return matches;
    }

    /// DYNAMIC's index has no extract. This one inverts the transform once, and serves only to
    /// check the final content.
    [[nodiscard]] std::string extract(size_type id, size_type offset, size_type bytes) const {
        if (reversed_.empty()) {
            invert();
        }
        const auto end =
            reversed_.rend() - static_cast<std::ptrdiff_t>(start(id) + 1 + length(id) - offset);
        return {end, end + static_cast<std::ptrdiff_t>(bytes)};
    }

    static constexpr size_type separator = 256;

private:
    [[nodiscard]] std::pair<size_type, size_type> search(std::string_view pattern) const {
        auto rows = index_.get_full_interval();
        for (auto c = pattern.rbegin(); c != pattern.rend() && rows.first < rows.second; ++c) {
            rows = index_.LF(rows, static_cast<unsigned char>(*c));
        }
        return rows;
    }

    void invert() const {
        std::vector<std::uint16_t> symbols(
            index_.bwt_length());  // one more than each, and 0 for the terminator
        std::vector<size_type> next(separator + 3);
        for (size_type row = 0; row < symbols.size(); ++row) {
            symbols[row] = row == index_.get_terminator_position()
                               ? 0
                               : static_cast<std::uint16_t>(index_.at(row) + 1);
            ++next[symbols[row] + 1U];
        }
        std::partial_sum(next.begin(), next.end(), next.begin());
        std::vector<size_type> longer(symbols.size());
        for (size_type row = 0; row < symbols.size(); ++row) {
            longer[row] = next[symbols[row]]++;
        }
        for (size_type row = 0; symbols[row] != 0; row = longer[row]) {
            reversed_ += static_cast<char>(symbols[row] - 1);
        }
    }

    Index index_;
    mutable std::string reversed_;
};

template <class Index>
registration fm_index(const char* name, const char* description) {
    return {
        {.name = name,
         .description = description,
         .task = problem::collection,
         .operations = {op::count, op::locate, op::insert},
         .parameters = {parameter::integer("sample_rate", 32, 1, 1 << 30, "bytes between samples")},
         .reads_packed = true},
        [](const source& from) {
            std::vector<std::pair<size_type, double>> frequencies(from.sigma);
            for (const symbol_type c : from.packed_text.as<std::uint8_t>()) {
                frequencies[c] = {c, frequencies[c].second + 1};
            }
            std::erase_if(frequencies, [](const auto& entry) { return entry.second == 0; });
            frequencies.emplace_back(dynamic_index<Index>::separator,
                                     static_cast<double>(from.document_ends.size() + 1));
            return make_collection<dynamic_index<Index>>(from.bytes, from, frequencies);
        }};
}

const registration plain_index = fm_index<dyn::wt_fmi>(
    "dyn-fmi", "DYNAMIC's wt_fmi with a Huffman code, given the input's frequencies");

const registration run_length_index = fm_index<dyn::rle_fmi>(
    "dyn-rle-fmi", "DYNAMIC's rle_fmi, whose transform is run-length coded, with the same code");

}  // namespace
}  // namespace dynseq::bench
