// A dynamic FM-index of several texts (Theorems 2 and 3).
#pragma once

#include <dynseq/index/checked_collection.hpp>
#include <dynseq/index/spaced/suffix_samples.hpp>
#include <dynseq/storage/storable.hpp>

namespace dynseq {

/// Has load() skip its walk over the texts.
inline constexpr struct trusted_file_type {
} trusted_file;

/// Texts of any bytes, which are not kept beside the index. Time is counted in steps. A step
/// is one LF-mapping, from a suffix's row to that of the suffix that is one byte longer, and costs
/// about one operation of the String. checked_collection has the calls.
///
/// A call with a bad argument throws std::out_of_range or std::invalid_argument and changes
/// nothing. Over the tuned strings, so does an update that runs out of memory, and with spaced
/// samples an erase needs none. Const calls are safe from several threads at once. A moved-from
/// collection is empty.
template <class String, class Sampling = spaced_sampling>
class basic_text_collection
    : public detail::checked_collection<String, Sampling>,
      public detail::storable<basic_text_collection<String, Sampling>, Sampling::kind> {
    using operations = detail::checked_collection<String, Sampling>;
    static constexpr bool has_rate = std::same_as<Sampling, spaced_sampling>;

public:
    static constexpr size_type default_sample_rate = detail::default_sample_rate;

    DYNSEQ_TAGGED basic_text_collection() : operations() {}

    /// A lower rate makes locate and extract faster, and the index larger. `options` go to the
    /// constructors of the strings, but for a first one of the type expected_bytes.
    template <class... Options>
        requires has_rate
    DYNSEQ_TAGGED explicit basic_text_collection(size_type sample_rate, const Options&... options)
        : operations(sample_rate, options...) {}

    DYNSEQ_TAGGED_COPIES(basic_text_collection);

    DYNSEQ_TAGGED [[nodiscard]] size_type sample_rate() const noexcept
        requires has_rate
    {
        return this->setting();
    }

    using basic_text_collection::storable::load;

    /// Loads without the walk over the texts. The checksums and the sizes still show any damage. A
    /// file that was made wrongly passes, and its index may give wrong answers or throw
    /// std::logic_error.
    DYNSEQ_TAGGED [[nodiscard]] static basic_text_collection load(std::istream& in,
                                                                  trusted_file_type /*tag*/) {
        detail::archive_reader archive(in, Sampling::kind);
        return read_from(archive, true);
    }

    DYNSEQ_TAGGED [[nodiscard]] static basic_text_collection load(const std::filesystem::path& path,
                                                                  trusted_file_type tag) {
        return basic_text_collection::load_file(path, tag);
    }

private:
    friend typename basic_text_collection::storable;

    DYNSEQ_TAGGED static basic_text_collection read_from(detail::archive_reader& in,
                                                         bool is_trusted = false) {
        basic_text_collection texts;
        texts.operations::read_from(in, is_trusted);
        return texts;
    }
};

using text_collection = basic_text_collection<dynamic_string>;

/// A collection whose space is about the texts' higher-order entropy, plus the samples.
using compressed_text_collection = basic_text_collection<compressed_string>;

#ifdef DYNSEQ_COMPILED
extern template class detail::checked_collection<dynamic_string, spaced_sampling>;
extern template class detail::checked_collection<compressed_string, spaced_sampling>;
extern template class detail::batch_insertion<dynamic_string, spaced_sampling>;
extern template class detail::batch_insertion<compressed_string, spaced_sampling>;
#endif

}  // namespace dynseq
