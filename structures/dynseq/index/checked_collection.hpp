// The operations of a text collection.
#pragma once

#include <dynseq/index/backward_reader.hpp>
#include <dynseq/index/batch_insertion.hpp>
#include <dynseq/index/row_range.hpp>
#include <string>
#include <string_view>

namespace dynseq {

using text_id = size_type;

struct text_match {
    text_id id;
    size_type offset;

    friend auto operator<=>(const text_match&, const text_match&) = default;
};

template <class R>
concept text_range = std::ranges::input_range<R> &&
                     std::convertible_to<std::ranges::range_reference_t<R>, std::string_view>;

namespace detail {

/// Checks every argument, then hands it to the index. basic_text_collection gives the guarantees,
/// and defines a step. A call that takes an id needs contains(id).
template <class String, class Sampling>
class checked_collection {
    using index_type = sampled_bwt<String, Sampling>;
    static constexpr bool keeps_content = noexcept(std::declval<const String&>().size());

public:
    static constexpr size_type default_working_bytes = size_type{1} << 30;

    /// The number of texts.
    [[nodiscard]] size_type size() const noexcept(keeps_content) { return index().bwt.texts(); }
    [[nodiscard]] bool empty() const noexcept(keeps_content) { return size() == 0; }
    [[nodiscard]] size_type total_length() const noexcept(keeps_content) {
        return index().bwt.rows() - size();
    }
    [[nodiscard]] bool contains(text_id id) const noexcept(keeps_content) {
        return index().samples.texts().find(id).has_value();
    }
    [[nodiscard]] size_type length(text_id id) const { return record_of("length", id).length; }

    /// Takes constant time over the tuned strings.
    [[nodiscard]] size_type size_in_bytes() const noexcept {
        return sizeof next_id_ + index_.bwt.size_in_bytes() + index_.samples.size_in_bytes();
    }

    /// The ids of all texts, in rising order.
    [[nodiscard]] std::vector<text_id> ids() const {
        std::vector<text_id> all;
        index().samples.texts().for_each(
            [&all](const text_record& text) { all.push_back(text.id); });
        return all;
    }

    /// Inserts a text in one step per byte. Ids count up from 0, and none is given twice.
    [[gnu::noinline]] text_id insert(std::string_view text) {
        auto next_byte = backwards(text);
        return insert_backwards(text.size(), next_byte);
    }

    /// Inserts the rest of a stream that can seek, which it reads backwards in blocks. Throws
    /// storage_error.
    [[gnu::noinline]] text_id insert(std::istream& text) {
        backward_reader next_byte(text);
        return insert_backwards(next_byte.length(), next_byte);
    }

    /// Gives the same index and ids as inserting the texts in order, and in less time if the
    /// samples allow batches. Beside the index and the ids it takes at most `working_bytes`, and
    /// what a single insert may take, and buffers of 300 KiB. The range is read once. If anything
    /// throws, no text is inserted.
    ///
    /// A batch ends when its texts fill half the bound. Each takes 100 to 200 bytes, and is also
    /// copied unless the range is a container or a span. A compressed collection inserts a large
    /// batch into an uncompressed copy of itself, if that fits the bound. The BWT is rewritten in a
    /// better code only if the bound has room for its old form.
    template <text_range R = std::initializer_list<std::string_view>>
    std::vector<text_id> insert_all(R&& texts, size_type working_bytes = default_working_bytes) {
        std::vector<text_id> all;
        const auto insert_each = [&] {
            if constexpr (batched_samples<typename index_type::samples_type>) {
                batch_insertion<String, Sampling> batches(index_, next_id_, working_bytes);
                size_type count = 0;
                for (auto&& text : texts) {
                    batches.add(text, lasting_texts<R>);
                    ++count;
                }
                all.resize(count);
                batches.finish();
            } else {
                for (auto&& text : texts) {
                    const std::string_view bytes = text;
                    auto next_byte = backwards(bytes);
                    index_.insert(all.emplace_back(next_id_ + all.size()), bytes.size(), next_byte,
                                  working_bytes);
                }
            }
        };
        insert_by(insert_each);
        std::iota(all.begin(), all.end(), std::exchange(next_id_, next_id_ + all.size()));
        return all;
    }

    /// Erases a text in one step per byte, with two operations of the String in each. With samples
    /// at the runs it takes a second step per byte, and may throw std::bad_alloc, which changes
    /// nothing.
    [[gnu::noinline]] void erase(text_id id) {
        const text_record text = record_of("erase", id);
        update([&] { index_.erase(text); });
    }

    /// The rows of the empty pattern. Any insert or erase makes a row_range invalid.
    [[nodiscard]] row_range all_rows() const noexcept(keeps_content) {
        return rows_.make(0, index().bwt.rows(), updates());
    }

    /// From the rows of a pattern, those of the pattern with that byte before it. Up to two steps.
    /// Needs rows from this collection since its last insert or erase.
    [[nodiscard, gnu::noinline]] row_range step(const row_range& rows, symbol_argument byte) const {
        check_rows("step", rows);
        const symbol_type c = checked_symbol(byte, terminator);
        if (rows.empty()) {
            return rows;
        }
        const auto [first, last] = index_.bwt.prepend(rows.first(), rows.last(), c);
        return rows_.make(first, last, updates());
    }

    /// Up to two steps per byte of the pattern. Occurrences may overlap, and none spans two texts.
    /// The empty pattern occurs at every offset of every text, its end included.
    [[nodiscard]] size_type count(std::string_view pattern) const {
        return rows_of(pattern).size();
    }

    /// Finds all occurrences, in the steps of count() plus those of locate(rows).
    [[nodiscard]] std::vector<text_match> locate(std::string_view pattern) const {
        return locate(rows_of(pattern));
    }

    /// The occurrences in these rows, in no particular order. With spaced samples, each takes up to
    /// the sample rate in steps. With samples at the runs, the call takes up to one step per byte
    /// of the pattern, and then one predecessor search per occurrence.
    template <std::same_as<row_range> Rows>  // so that locate({data, size}) stays a pattern
    [[nodiscard]] std::vector<text_match> locate(const Rows& rows) const {
        check_rows("locate", rows);
        return matches_in(rows);
    }

    /// Needs offset + length <= length(id). One step per byte, and up to the sample rate more, or
    /// with samples at the runs up to 1536.
    [[nodiscard, gnu::noinline]] std::string extract(text_id id, size_type offset,
                                                     size_type length) const {
        const text_record text = record_of("extract", id);
        check_run("extract", offset, length, text.length);
        std::string bytes(length, '\0');
        if (length == 0) {
            return bytes;
        }
        const known_suffix start = index_.samples.suffix_from(text, offset + length);
        for (size_type row = start.row, at = start.offset; at-- > offset;) {
            const ranked_symbol held = index_.bwt.column().inverse_select(row);
            require(held.symbol != terminator, "a text is as long as its record says");
            if (at - offset < length) {
                bytes[at - offset] = static_cast<char>(held.symbol);
            }
            row = index_.bwt.row_after(held);
        }
        return bytes;
    }

    /// Writes the transform with its terminators left out, and returns their rows. For one text
    /// these are what build_bwt gives. Throws storage_error.
    [[gnu::noinline]] std::vector<size_type> write_bwt(std::ostream& out) const {
        return index().bwt.write_bytes(out);
    }

    /// Walks every text. Returns true, or throws invariant_error naming what is broken.
    // NOLINTNEXTLINE(modernize-use-nodiscard): most callers rely on the exception.
    [[gnu::noinline]] bool check_invariants() const {
        index().bwt.check();
        index_.samples.check();
        size_type rows = 0;
        index_.samples.texts().for_each([&](const text_record& text) { rows += text.length + 1; });
        require(rows == index_.bwt.rows(), "every row belongs to a text");
        require(index_.samples.texts().size() == size(), "each terminator has a text");
        index_.samples.check_walks(index_.bwt);
        return true;
    }

protected:
    checked_collection() = default;

    template <class... Options>
    explicit checked_collection(size_type setting, const Options&... options)
        : index_(setting, options...) {}

    checked_collection(const checked_collection&) = default;
    checked_collection(checked_collection&&) noexcept = default;
    ~checked_collection() = default;

    checked_collection& operator=(const checked_collection& other) {
        if (this != &other) {
            *this = checked_collection(other);
        }
        return *this;
    }

    checked_collection& operator=(checked_collection&& other) noexcept {
        if (this != &other) {
            index_ = std::move(other.index_);
            rows_ = std::move(other.rows_);
            next_id_ = other.next_id_;
            is_lost_ = other.is_lost_;
        }
        return *this;
    }

    [[nodiscard]] word setting() const noexcept { return index_.samples.setting(); }

    [[gnu::noinline]] void write_to(archive_writer& out) const {
        out.write(std::array{setting(), next_id_, size()});
        if (!empty()) {
            index_.bwt.column().write_to(out);
            index_.samples.write_to(out);
        }
    }

    /// Needs a new collection.
    [[gnu::noinline]] void read_from(archive_reader& in, bool is_trusted) {
        std::array<word, 3> head{};
        in.read(std::span(head).first(in.version() == 1 ? 2 : 3));
        const auto [stored_setting, next_id, count] = head;
        in.expect(next_id < size_type{1} << 63, "a setting is impossible");
        index_.samples.read_setting(in, stored_setting);
        next_id_ = next_id;
        if (in.version() >= 2 && count == 0) {
            return;
        }
        auto& [bwt, samples] = index_;
        bwt.read_from(in);
        in.expect(in.version() == 1 || bwt.texts() == count,
                  "the terminators do not fit the texts");
        try {  // checksums show damage, but not a file that was made wrongly
            samples.read_from(in, bwt, next_id);
            if (in.version() == 1) {  // whose code is the plain one
                bwt.expect(bwt.rows(), [](const symbol_counts& /*counts*/) {});
            }
            if (!is_trusted) {
                samples.check_walks(bwt);
            }
        } catch (const std::logic_error&) {
            in.expect(false, "its parts do not make an index");
        }
    }

private:
    [[nodiscard]] const index_type& index() const noexcept(keeps_content) {
        if constexpr (!keeps_content) {
            if (is_lost_) {
                throw_lost_content();
            }
        }
        return index_;
    }

    /// Runs an update. If one of the paper's strings runs out of memory in it, the whole collection
    /// loses its content.
    void update(auto step) {
        (void)index();
        try {
            step();
        } catch (const std::bad_alloc&) {
            is_lost_ = !keeps_content;
            throw;
        }
    }

    void insert_by(auto step) {
        or_undo([&] { update(step); },
                [&] {
                    (void)index();
                    index_.forget_from(next_id_);
                });
        index_.samples.keep_texts();
    }

    [[nodiscard, gnu::noinline]] text_record record_of(const char* operation, text_id id) const {
        if (const auto text = index().samples.texts().find(id)) {
            return *text;
        }
        refuse<std::out_of_range>("{}: there is no text with id {}", operation, id);
    }

    /// The inserts and erases so far.
    [[nodiscard]] size_type updates() const noexcept(keeps_content) {
        return 2 * next_id_ - size();
    }

    void check_rows(const char* operation, const row_range& rows) const {
        if (rows_.age_of(rows, updates()) != 0) {
            refuse<std::invalid_argument>(
                "{}: the rows are from another collection, or from before an insert or erase",
                operation);
        }
    }

    [[nodiscard, gnu::noinline]] std::vector<text_match> matches_in(const row_range& rows) const {
        std::vector<text_match> matches;
        if (!rows.empty()) {
            matches.reserve(rows.size());
            index_.samples.locate(
                index_.bwt, rows.first(), rows.last(),
                [&](text_id id, size_type offset) { matches.push_back({id, offset}); });
        }
        return matches;
    }

    [[nodiscard, gnu::noinline]] row_range rows_of(std::string_view pattern) const {
        std::pair<size_type, size_type> rows{0, index().bwt.rows()};
        for (std::size_t left = pattern.size(); left > 0 && rows.first < rows.second; --left) {
            rows = index_.bwt.prepend(rows.first, rows.second,
                                      static_cast<unsigned char>(pattern[left - 1]));
        }
        return rows_.make(rows.first, rows.second, updates());
    }

    template <class NextByte>
    text_id insert_backwards(size_type length, NextByte& next_byte) {
        insert_by([&] { index_.insert(next_id_, length, next_byte); });
        return next_id_++;
    }

    index_type index_;
    row_source rows_;
    text_id next_id_ = 0;
    bool is_lost_ = false;
};

}  // namespace detail
}  // namespace dynseq
