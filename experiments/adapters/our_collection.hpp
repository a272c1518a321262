// Our text collection over any string, as a structure of the harness.
#pragma once

#include <dynseq/index/text_collection.hpp>

#include "experiments/plugin.hpp"

namespace dynseq::bench {

template <class Collection>
struct filled_collection : Collection {
    template <class... Options>
    explicit filled_collection(const source& from, const Options&... options)
        : Collection(options...) {
        from.for_each_batch([&](auto texts) {
            if (from.documents_per_call == 1) {
                this->insert(texts.front());
            } else {  // pass a container, or the texts would be copied
                std::vector<std::string_view> all(texts.size());
                std::ranges::copy(texts, all.begin());
                this->insert_all(all);
            }
        });
    }
};

inline structure_info collection_info(const std::string& name, const std::string& string_name,
                                      parameter_list parameters = {}) {
    parameters.insert(parameters.begin(),
                      parameter::integer("sample_rate", 32, 1, 1 << 30, "bytes between samples"));
    return {.name = name,
            .description = "dynseq's text collection over " + string_name,
            .task = problem::collection,
            .parameters = std::move(parameters),
            .reads_packed = true};
}

template <class String, class... Options>
std::unique_ptr<subject> build_collection_with(const source& from, const Options&... options) {
    return make_collection<filled_collection<basic_text_collection<String>>>(
        from.bytes, from, from.params.integer("sample_rate"), options...);
}

template <class String>
std::unique_ptr<subject> build_collection(const source& from) {
    return build_collection_with<String>(from);
}

}  // namespace dynseq::bench
