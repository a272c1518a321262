// DYNAMIC, by Nicola Prezza and others. Its headers open namespace std, so they stay in this file.
#include <algorithm>
#include <cstdint>
#include <dynamic/dynamic.hpp>
#include <unordered_map>
#include <utility>
#include <vector>

#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

/// Calls visit(c, length) for each maximal run.
template <class Visit>
void for_each_run(symbol_view text, Visit visit) {
    text.visit([&](auto symbols) {
        for (auto start = symbols.begin(); start != symbols.end();) {
            const symbol_type c = *start;
            const auto end = std::ranges::find_if(start, symbols.end(),
                                                  [c](symbol_type each) { return each != c; });
            visit(c, static_cast<size_type>(end - std::exchange(start, end)));
        }
    });
}

/// FirstK is the k that select gives the first occurrence; Offset is what it adds to the position.
template <class Inner, size_type FirstK = 0, size_type Offset = 0>
class dynamic_adapter {
    static constexpr bool is_matrix = requires(Inner inner) { inner.update(0, 0); };
    static constexpr bool is_gaps = requires(Inner inner) { inner.delete0(0, 0); };

public:
    [[nodiscard]] size_type size() const { return inner_.size(); }
    [[nodiscard]] size_type size_in_bytes() const { return inner_.bit_size() / 8; }
    [[nodiscard]] size_type rank(size_type i, symbol_type c) const { return inner_.rank(i, c); }

    [[nodiscard]] symbol_type access(size_type i) const {
        return static_cast<symbol_type>(inner_.at(i));
    }

    [[nodiscard]] size_type select(size_type k, symbol_type c) const {
        return inner_.select(k - 1 + FirstK, c) - Offset;
    }

    void insert(size_type i, symbol_type c) { inner_.insert(i, c); }

    void erase(size_type i)
        requires requires(Inner inner) { inner.remove(i); }
    {
        inner_.remove(i);
    }

    void replace(size_type i, symbol_type c)
        requires is_matrix || is_gaps || std::same_as<Inner, dyn::suc_bv>
    {
        if constexpr (is_matrix) {
            inner_.update(i, c);
        } else if constexpr (!is_gaps) {
            inner_.set(i, c != 0);
        } else if (c != 0) {
            inner_.set(i);
        } else if (inner_.at(i)) {
            inner_.delete1(i);
            inner_.insert0(i);
        }
    }

    void insert_run(size_type i, symbol_type c, size_type count)
        requires is_gaps || std::same_as<Inner, dyn::rle_str>
    {
        if constexpr (!is_gaps) {
            inner_.insert(i, c, count);
        } else if (c == 0) {
            inner_.insert0(i, count);
        } else {
            for (; count > 0; --count) {
                inner_.insert1(i);
            }
        }
    }

    /// Inserts the symbols one run at a time.
    void insert_range(size_type i, std::span<const std::uint32_t> symbols)
        requires is_gaps || std::same_as<Inner, dyn::rle_str>
    {
        for_each_run(symbols, [&](symbol_type c, size_type length) {
            insert_run(std::exchange(i, i + length), c, length);
        });
    }

    /// Erases the range's ones first. Its zeros are then one gap, which a single call erases.
    void erase_range(size_type i, size_type length)
        requires is_gaps
    {
        const size_type before = inner_.rank1(i);
        const size_type ones = inner_.rank1(i + length) - before;
        for (size_type left = ones; left > 0; --left) {
            inner_.delete1(ones == length ? i : inner_.select1(before));
        }
        if (ones < length) {
            inner_.delete0(i, length - ones);
        }
    }

    /// The wavelet tree's copy constructor copies nothing, so the structure is made in place.
    template <class Fill, class... Arguments>
    explicit dynamic_adapter(Fill fill, Arguments&&... arguments)
        : inner_(std::forward<Arguments>(arguments)...) {
        fill(inner_);
    }

private:
    Inner inner_;
};

std::unique_ptr<subject> build_bit_vector(const source& from) {
    return make_string<dynamic_adapter<dyn::suc_bv>>(
        [bits = from.packed_symbols](dyn::suc_bv& vector) {
            std::size_t at = 0;
            for (; at + 64 <= bits.size(); at += 64) {
                vector.push_word(bits.as<std::uint64_t>()[at / 64], 64);
            }
            for (; at < bits.size(); ++at) {
                vector.push_back(bits[at] != 0);
            }
        });
}

/// push_many reads the whole text once per node of the tree, so it beats push_back only on small
/// alphabets. It also needs a code for each symbol of the alphabet.
template <class Alphabet>
std::unique_ptr<subject> build_tree(const source& from, Alphabet& alphabet, bool codes_all) {
    const auto fill = [&](dyn::wt_str& tree) {
        from.packed_symbols.visit([&](auto symbols) {
            if (from.sigma <= 16 && codes_all && !symbols.empty()) {
                tree.push_many(symbols);
                return;
            }
            for (const symbol_type c : symbols) {
                tree.push_back(c);
            }
        });
    };
    return make_string<dynamic_adapter<dyn::wt_str>>(fill, alphabet);
}

std::unique_ptr<subject> build_balanced(const source& from) {
    const size_type sigma = std::max<size_type>(from.sigma, 2);  // a code needs at least one bit
    return build_tree(from, sigma, true);
}

/// The frequencies of the symbols, or of the runs' heads. Only symbols with a frequency get a code,
/// and only those can be inserted.
std::vector<std::pair<size_type, double>> frequencies_in(const source& from, bool counts_runs) {
    std::unordered_map<size_type, double> counts;
    for_each_run(from.packed_text, [&](symbol_type c, size_type length) {
        counts[c] += counts_runs ? 1 : static_cast<double>(length);
    });
    const size_type at_least = std::max<size_type>(from.packed_text.empty() ? from.sigma : 0, 2);
    for (size_type c = 0; counts.size() < at_least; ++c) {
        counts.try_emplace(c, 1);
    }
    std::vector<std::pair<size_type, double>> frequencies(counts.begin(), counts.end());
    std::ranges::sort(frequencies);
    return frequencies;
}

std::unique_ptr<subject> build_huffman(const source& from) {
    auto frequencies = frequencies_in(from, false);
    return build_tree(from, frequencies, frequencies.size() >= from.sigma);
}

template <class Gaps>
std::unique_ptr<subject> build_gaps(const source& from) {
    return make_string<dynamic_adapter<Gaps>>([&from](Gaps& vector) {
        for_each_run(from.packed_symbols, [&vector](symbol_type bit, size_type length) {
            if (bit == 0) {
                vector.insert0(vector.size(), length);
            }
            for (; bit == 1 && length > 0; --length) {
                vector.insert1(vector.size());
            }
        });
    });
}

std::unique_ptr<subject> build_runs(const source& from) {
    const auto fill = [&from](dyn::rle_str& runs) {
        for_each_run(from.packed_symbols, [&runs](symbol_type c, size_type length) {
            runs.insert(runs.size(), c, length);
        });
    };
    auto frequencies = frequencies_in(from, true);
    return make_string<dynamic_adapter<dyn::rle_str>>(fill, frequencies);
}

template <class Matrix>
std::unique_ptr<subject> build_matrix(const source& from) {
    const std::vector<size_type> symbols = from.packed_symbols.copy<size_type>();
    return make_string<dynamic_adapter<Matrix, 1, 1>>([](Matrix&) {}, from.sigma, symbols);
}

/// DYNAMIC has one sequence per tree, so a collection is d of them.
class spsi_adapter {
public:
    spsi_adapter(size_type d, std::span<const std::uint32_t> values) : sequences_(d) {
        for (std::size_t j = 0; j < d; ++j) {
            for (std::size_t at = j; at < values.size(); at += d) {
                sequences_[j].push_back(values[at]);
            }
        }
    }

    [[nodiscard]] size_type size() const { return sequences_[0].size(); }
    [[nodiscard]] size_type access(size_type j, size_type i) const { return sequences_[j].at(i); }
    [[nodiscard]] size_type search(size_type j, size_type x) const {
        return sequences_[j].search(x);
    }

    [[nodiscard]] size_type sum(size_type j, size_type i) const {
        return i == 0 ? 0 : sequences_[j].psum(i - 1);
    }

    [[nodiscard]] size_type size_in_bytes() const {
        size_type bits = 0;
        for (const dyn::packed_spsi& sequence : sequences_) {
            bits += sequence.bit_size();
        }
        return bits / 8;
    }

    void update(size_type j, size_type i, std::int64_t delta) {
        sequences_[j].increment(i, static_cast<size_type>(std::abs(delta)), delta < 0);
    }

    void insert(size_type i) {
        for (dyn::packed_spsi& sequence : sequences_) {
            sequence.insert(i, 0);
        }
    }

    void erase(size_type i) {
        for (dyn::packed_spsi& sequence : sequences_) {
            sequence.remove(i);
        }
    }

private:
    std::vector<dyn::packed_spsi> sequences_;
};

const registration sums({.name = "dyn-spsi",
                         .description = "DYNAMIC's packed_spsi, one for each sequence",
                         .task = problem::sums},
                        [](const source& from) {
                            return make_sums<spsi_adapter>(from.sequences, from.symbols);
                        });

const registration bit_vector({.name = "dyn-bv",
                               .description = "DYNAMIC's suc_bv, a B-tree of packed bits",
                               .max_sigma = 2,
                               .reads_packed = true},
                              build_bit_vector);

const registration gaps(
    {.name = "dyn-gap",
     .description = "DYNAMIC's gap_bv, a B-tree of the gaps between the ones",
     .max_sigma = 2,
     .parameters = {parameter::integer_among("leaf_gaps", 256, {256, 8192},
                                             "256 is gap_bv's, 8192 that of succinct_spsi")},
     .reads_packed = true},
    [](const source& from) {
        return from.params.integer("leaf_gaps") == 256
                   ? build_gaps<dyn::gap_bv>(from)
                   : build_gaps<dyn::gap_bitvector<dyn::succinct_spsi>>(from);
    });

const registration run_length(
    {.name = "dyn-rle",
     .description = "DYNAMIC's rle_str, with a Huffman code for the heads of the runs",
     .operations = string_operations.without({op::erase}),
     .reads_packed = true},
    build_runs);

const registration balanced(
    {.name = "dyn-wt",
     .description = "DYNAMIC's wt_str, a binary wavelet tree, fixed-length code",
     .reads_packed = true},
    build_balanced);

const registration huffman(
    {.name = "dyn-huff",
     .description = "DYNAMIC's wt_str with a Huffman code, given the input's frequencies",
     .reads_packed = true},
    build_huffman);

const registration matrix(
    {.name = "dyn-wm",
     .description = "DYNAMIC's wm_string, a wavelet matrix",
     .parameters = {parameter::integer_among("leaf_bits", 8192, {256, 8192},
                                             "8192 is suc_bv's, 256 that of the wm_str typedef")},
     .reads_packed = true},
    [](const source& from) {
        return from.params.integer("leaf_bits") == 256
                   ? build_matrix<dyn::wm_str>(from)
                   : build_matrix<dyn::wm_string<dyn::suc_bv>>(from);
    });

}  // namespace
}  // namespace dynseq::bench
