// What a collection asks of its samples, which lead from rows to places in the texts and back.
//
// A *sampling* is a policy that names the class of the samples. spaced/ and runs/ each have one.
#pragma once

#include <dynseq/index/collection_bwt.hpp>
#include <dynseq/index/text_table.hpp>

namespace dynseq::detail {

/// The row of a text's suffix, and the offset at which that begins.
struct known_suffix {
    size_type row;
    size_type offset;
};

/// Samples also keep the table of the texts, whose first_sample is theirs to choose.
///
/// An insert is add_text() and a row_writer() for each text, and at last keep_texts(). The writer
/// gets each row, from that of the empty suffix on, just after the BWT has. If anything throws,
/// remove_row() gets the rows that the writers took, and drop_texts_from() follows.
///
/// An erase is prepare_erase(), remove_row() for each row, and remove_text(). Only the first may
/// need memory, and if it throws, nothing has changed.
template <class S, class String>
concept samples_over =
    std::copyable<S> &&
    requires(S& samples, const S& view, const collection_bwt<String>& bwt, const text_record& text,
             size_type n, ranked_symbol held, void (*found)(size_type id, size_type offset),
             archive_writer& out, archive_reader& in) {
        { view.texts() } -> std::same_as<const text_table&>;
        { view.size_in_bytes() } -> std::same_as<size_type>;

        view.locate(bwt, /*first row*/ n, /*last row*/ n, found);
        { view.suffix_from(text, /*least offset*/ n) } -> std::same_as<known_suffix>;

        { samples.add_text(/*id*/ n, /*length*/ n) } -> std::same_as<text_record>;
        samples.row_writer(bwt, text)(/*row*/ n, held);
        samples.keep_texts();
        samples.drop_texts_from(/*id*/ n);

        samples.prepare_erase(bwt, text);
        samples.remove_row(/*row*/ n, held);
        samples.remove_text(/*id*/ n);

        // A file has the setting before the BWT, and the rest after it.
        { view.setting() } -> std::same_as<word>;
        samples.read_setting(in, word{});
        view.write_to(out);
        samples.read_from(in, bwt, /*next id*/ n);

        view.check();           // the parts by themselves
        view.check_walks(bwt);  // that they describe the texts in the BWT
    };

/// A sampling names its class of samples, and the archive_kind of its files.
template <class Sampling, class String>
concept sampling_for = samples_over<typename Sampling::template samples<String>, String> &&
                       requires { archive_kind{Sampling::kind}; };

/// A text of a batch.
struct batch_text {
    std::string_view bytes;
    size_type first_sample;
};

/// A suffix of such a text.
struct batch_suffix {
    size_type first_sample;
    size_type length;
};

/// Samples that can take the rows of many texts in turn, and so allow batch_rounds.
template <class S>
concept batched_samples = requires(S& samples, std::span<batch_text> texts, size_type n,
                                   sorted_inserts added, batch_suffix (*suffix_of)(std::size_t),
                                   std::size_t& done) {
    { samples.add_texts(/*first id*/ n, texts) } -> std::same_as<size_type>;
    samples.add_rows(added, /*bounds on the suffixes' lengths*/ std::pair(n, n), suffix_of, done);
};

/// Reads the records of the texts that make up a BWT. A text takes numbers_for(length) numbers,
/// which lie in [first_number, end_number).
template <class Bwt, class NumbersFor>
text_table read_texts(archive_reader& in, const Bwt& bwt, size_type next_id, size_type first_number,
                      size_type end_number, NumbersFor numbers_for) {
    text_table texts;
    size_type rows = bwt.rows();
    size_type first_id = 0;
    const auto add = [&](const text_record& text) {
        in.expect(text.id >= first_id && text.id < next_id && text.length < rows &&
                      text.first_sample >= first_number && text.first_sample < end_number &&
                      numbers_for(text.length) <= end_number - text.first_sample,
                  "a text's record is impossible");
        texts.append(text);
        rows -= text.length + 1;
        first_id = text.id + 1;
        first_number = text.first_sample + numbers_for(text.length);
    };
    while (texts.size() < bwt.texts()) {
        if (in.version() == 1) {
            const auto [id, first_sample, length] = in.read<3>();
            add({id, first_sample, length});
            continue;
        }
        const text_block block(in);
        for (unsigned index = 0; index < block.size(); ++index) {
            add(block[index]);
        }
    }
    in.expect(rows == 0 && texts.size() == bwt.texts(), "the texts do not add up");
    return texts;
}

}  // namespace dynseq::detail
