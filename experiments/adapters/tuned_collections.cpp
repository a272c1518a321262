// The text collections over the tuned strings.
#include <dynseq/index/repetitive_text_collection.hpp>

#include "experiments/adapters/our_collection.hpp"

namespace dynseq::bench {
namespace {

const registration tuned_collection(collection_info("fm-tuned", "tuned"),
                                    build_collection<dynamic_string>);

const registration compressed_collection(collection_info("fm-compressed", "tuned-compressed"),
                                         build_collection<compressed_string>);

const registration repetitive_collection(
    {.name = "fm-repetitive",
     .description = "dynseq::repetitive_text_collection, with samples at the BWT's runs",
     .task = problem::collection,
     .reads_packed = true},
    [](const source& from) {
        return make_collection<filled_collection<repetitive_text_collection>>(from.bytes, from);
    });

}  // namespace
}  // namespace dynseq::bench
