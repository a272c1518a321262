// sdsl-lite's compressed suffix array, as FM_HUFF of its benchmark/indexing_locate.
#include <sdsl/suffix_arrays.hpp>

#include "baselines/adapters/joined_texts.hpp"
#include "baselines/adapters/sdsl_choices.hpp"

namespace dynseq::bench {
namespace {

/// sdsl keeps byte 0 for itself, and byte 1 is the separator. So the texts' bytes go up by 2.
template <class Index>
class static_index : public joined_texts {
public:
    explicit static_index(const source& from) {
        sdsl::construct_im(index_, join(from, shift, 1), 1);
    }

    [[nodiscard]] size_type size_in_bytes() const {
        return sdsl::size_in_bytes(index_) + table_bytes();
    }
    [[nodiscard]] size_type count(std::string_view pattern) const { return search(pattern).second; }

    [[nodiscard]] std::vector<match> locate(std::string_view pattern) const {
        const auto [first, found] = search(pattern);
        std::vector<match> matches(found);
        for (size_type at = 0; at < found; ++at) {
            matches[at] = match_at(index_[first + at]);
        }
        return matches;
    }

    [[nodiscard]] std::string extract(size_type id, size_type offset, size_type length) const {
        std::string text = length == 0 ? ""
                                       : sdsl::extract(index_, start(id) + offset,
                                                       start(id) + offset + length - 1);
        for (char& c : text) {
            c = static_cast<char>(c - shift);
        }
        return text;
    }

private:
    static constexpr unsigned char shift = 2;

    [[nodiscard]] std::pair<size_type, size_type> search(std::string_view pattern) const {
        size_type first = 0;
        size_type last = index_.size() - 1;
        for (auto c = pattern.rbegin(); c != pattern.rend() && first <= last; ++c) {
            sdsl::backward_search(index_, first, last, static_cast<unsigned char>(*c + shift),
                                  first, last);
        }
        return {first, last + 1 - first};
    }

    Index index_;
};

/// No operation of the index selects, so the tree has no support for that.
template <class Rank>
using rank_only_tree = sdsl::wt_huff<sdsl::bit_vector, Rank, sdsl::select_support_scan<1>,
                                     sdsl::select_support_scan<0>>;

template <class Tree>
std::unique_ptr<subject> build_index(const source& from) {
    using by_text = sdsl::csa_wt<Tree, 32, 32, sdsl::text_order_sa_sampling<sdsl::sd_vector<>>,
                                 sdsl::text_order_isa_sampling_support<>>;
    return from.params.text("sampling") == "text"
               ? make_collection<static_index<by_text>>(from.bytes, from)
               : make_collection<static_index<sdsl::csa_wt<Tree, 32, 32>>>(from.bytes, from);
}

const registration compressed_suffix_array(
    {.name = "sdsl-csa",
     .description = "sdsl's csa_wt over a Huffman tree, with a sample for every 32 bytes",
     .task = problem::collection,
     .operations = collection_queries,
     .max_sigma = 254,
     .parameters = sdsl_index_parameters(),
     .reads_packed = true},
    [](const source& from) {
        if (from.params.flag("rrr")) {
            return build_index<sdsl::wt_huff<sdsl::rrr_vector<63>>>(from);
        }
        return has_small_rank(from) ? build_index<rank_only_tree<sdsl::rank_support_v5<>>>(from)
                                    : build_index<rank_only_tree<sdsl::rank_support_v<>>>(from);
    });

}  // namespace
}  // namespace dynseq::bench
