// A dynamic r-index of several texts.
#pragma once

#include <dynseq/index/runs/run_samples.hpp>
#include <dynseq/index/text_collection.hpp>

namespace dynseq {

/// For texts that are mostly alike, in O(r) words for a BWT of r runs. It has no sample rate. Its
/// erase may need memory, and its extract walks from the end of the text. insert_all() inserts the
/// texts one by one. An update keeps the old form of the samples that it changes until it is done,
/// which at worst doubles their space meanwhile.
using repetitive_text_collection = basic_text_collection<compressed_string, run_sampling<>>;

}  // namespace dynseq
