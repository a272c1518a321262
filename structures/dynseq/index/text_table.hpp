// The texts of a collection: each one's id, its length, and the number of its first sample.
#pragma once

#include <dynseq/index/text_block.hpp>
#include <optional>

namespace dynseq::detail {

/// Ids and sample numbers rise together, so one order serves to look up both. An erased text keeps
/// its record until a third of all records are such, and the table is then written afresh.
class text_table {
public:
    [[nodiscard]] size_type size() const noexcept { return live_before(pages_.size()); }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return pages_.capacity() * sizeof(page) + bytes_in_pages();
    }

    [[nodiscard]] std::optional<text_record> find(size_type id) const noexcept {
        const auto found = live_up_to(0, id);
        return found && found->id == id ? found : std::nullopt;
    }

    /// The last text whose samples begin at or before that number, unless it is erased.
    [[nodiscard]] std::optional<text_record> owner_of(size_type sample) const noexcept {
        return live_up_to(1, sample);
    }

    /// The last record, even if it is erased.
    [[nodiscard, gnu::noinline]] std::optional<text_record> last() const noexcept {
        if (pages_.empty()) {
            return std::nullopt;
        }
        return pages_.back().records[pages_.back().records.size() - 1];
    }

    /// How many texts come before one that is there.
    [[nodiscard]] size_type rank_of(size_type id) const noexcept {
        const auto [p, index] = place_up_to(0, id);
        return live_before(p) + (pages_[p].is_live << (text_block::capacity - index)).count();
    }

    /// The text that has so many before it.
    [[nodiscard, gnu::noinline]] text_record at_rank(size_type rank) const noexcept {
        std::size_t p = 0;
        for (std::size_t step = std::bit_floor(pages_.size()); step > 0; step /= 2) {
            if (p + step <= pages_.size() && pages_[p + step - 1].live_sum <= rank) {
                p += step;
                rank -= pages_[p - 1].live_sum;
            }
        }
        unsigned index = 0;
        while (!pages_[p].is_live[index] || rank-- > 0) {
            ++index;
        }
        return pages_[p].records[index];
    }

    template <class Visit>
    void for_each(Visit visit) const {
        for (const page& each : pages_) {
            for (unsigned index = 0; index < each.records.size(); ++index) {
                if (each.is_live[index]) {
                    visit(each.records[index]);
                }
            }
        }
    }

    /// Needs an id and a sample number above those of last().
    [[gnu::noinline]] void append(const text_record& text) {
        if (!pages_.empty() && pages_.back().records.has_room()) {
            pages_.back().records.push_back(text);
        } else {
            if (!pages_.empty()) {
                pages_.back().records.pack();
            }
            const std::size_t p = pages_.size();
            pages_.push_back({text_block(text),
                              {},
                              live_before(p) - live_before(p & (p + 1)),
                              bytes_in_pages()});
        }
        set_live(pages_.size() - 1, pages_.back().records.size() - 1, true);
    }

    [[gnu::noinline]] void erase(size_type id) noexcept {
        const auto [p, index] = place_up_to(0, id);
        set_live(p, index, false);
        if (2 * ++erased_ > size()) {
            try {
                *this = without_erased();
            } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): it only saves space
            }
        }
    }

    /// Drops the records from that id on, so that their ids may be given again.
    [[gnu::cold, gnu::noinline]] void drop_from(size_type id) noexcept {
        for (auto text = last(); text && text->id >= id; text = last()) {
            text_block& records = pages_.back().records;
            set_live(pages_.size() - 1, records.size() - 1, false);
            records.size() > 1 ? records.pop_back() : pages_.pop_back();
        }
        if (pages_.empty()) {
            *this = {};
        }
    }

    void write_to(archive_writer& out) const {
        for (page& each : without_erased().pages_) {
            each.records.pack();
            each.records.write_to(out);
        }
    }

private:
    struct page {
        text_block records;
        std::bitset<text_block::capacity> is_live;
        size_type live_sum;  // a node of a Fenwick tree over the pages
        size_type bytes_before;
    };

    [[nodiscard]] size_type bytes_in_pages() const noexcept {
        return pages_.empty()
                   ? 0
                   : pages_.back().bytes_before + pages_.back().records.allocated_bytes();
    }

    [[nodiscard]] size_type live_before(std::size_t p) const noexcept {
        size_type sum = 0;
        for (; p > 0; p &= p - 1) {
            sum += pages_[p - 1].live_sum;
        }
        return sum;
    }

    void set_live(std::size_t p, unsigned index, bool is_live) noexcept {
        const size_type change = size_type{is_live} - size_type{pages_[p].is_live[index]};
        pages_[p].is_live[index] = is_live;
        for (; p < pages_.size(); p |= p + 1) {
            pages_[p].live_sum += change;
        }
    }

    /// Needs a record whose field is at most that.
    [[nodiscard, gnu::noinline]] std::pair<std::size_t, unsigned> place_up_to(
        unsigned field, size_type value) const noexcept {
        const auto home =
            std::ranges::upper_bound(
                pages_, value, {}, [field](const page& each) { return each.records.base(field); }) -
            1;
        return {home - pages_.begin(), home->records.last_up_to(field, value)};
    }

    [[nodiscard, gnu::noinline]] std::optional<text_record> live_up_to(
        unsigned field, size_type value) const noexcept {
        if (pages_.empty() || value < pages_.front().records.base(field)) {
            return std::nullopt;
        }
        const auto [p, index] = place_up_to(field, value);
        return pages_[p].is_live[index] ? std::optional(pages_[p].records[index]) : std::nullopt;
    }

    [[nodiscard, gnu::cold, gnu::noinline]] text_table without_erased() const {
        text_table live;
        for_each([&live](const text_record& text) { live.append(text); });
        return live;
    }

    std::vector<page> pages_;
    size_type erased_ = 0;
};

}  // namespace dynseq::detail
