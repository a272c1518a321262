// The texts of a collection: each one's length, and the numbers of its samples.
#pragma once

#include <algorithm>
#include <dynseq/basics/concepts.hpp>
#include <map>
#include <vector>

namespace dynseq::detail {

struct text_record {
    size_type id;
    size_type first_sample;
    size_type length;
};

/// Ids and sample numbers rise together, so one order serves to look up both. Records lie in small
/// arrays under a search tree, which takes little more than their own size for a million texts.
class text_table {
public:
    [[nodiscard]] size_type allocated_bytes() const noexcept {
        size_type bytes = 0;
        for (const auto& [first, block] : blocks_) {
            bytes += sizeof(*blocks_.begin()) + 4 * sizeof(void*) +
                     block.capacity() * sizeof(text_record);
        }
        return bytes;
    }

    /// Null if there is none.
    [[nodiscard]] const text_record* find(size_type id) const noexcept {
        const text_record* found = last_up_to({&text_record::id, id});
        return found != nullptr && found->id == id ? found : nullptr;
    }

    [[nodiscard]] const text_record* owner_of(size_type sample) const noexcept {
        return last_up_to({&text_record::first_sample, sample});
    }

    template <class Visit>
    void for_each(Visit visit) const {
        for (const auto& [first, block] : blocks_) {
            std::ranges::for_each(block, std::ref(visit));
        }
    }

    /// Needs the greatest id and sample number so far.
    void append(const text_record& text) {
        if (blocks_.empty() || blocks_.rbegin()->second.size() == block_records) {
            blocks_.emplace_hint(blocks_.end(), text, std::vector{text});
        } else {
            blocks_.rbegin()->second.push_back(text);
        }
    }

    void erase(size_type id) noexcept {
        const auto home = std::prev(blocks_.upper_bound(key{&text_record::id, id}));
        std::vector<text_record>& block = home->second;
        std::erase_if(block, [id](const text_record& text) { return text.id == id; });
        if (block.empty()) {
            blocks_.erase(home);
        } else if (2 * block.size() <= block.capacity()) {
            try {
                block.shrink_to_fit();
            } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): it only saves space
            }
        }
    }

private:
    static constexpr std::size_t block_records = 64;

    struct key {
        size_type text_record::* field;
        size_type value;
    };

    struct order {
        using is_transparent = void;

        bool operator()(const text_record& a, const text_record& b) const noexcept {
            return a.id < b.id;
        }
        bool operator()(key a, const text_record& b) const noexcept { return a.value < b.*a.field; }
        bool operator()(const text_record& a, key b) const noexcept { return a.*b.field < b.value; }
    };

    [[nodiscard]] const text_record* last_up_to(key wanted) const noexcept {
        const auto next = blocks_.upper_bound(wanted);
        if (next == blocks_.begin()) {
            return nullptr;
        }
        const std::vector<text_record>& block = std::prev(next)->second;
        const auto after = std::upper_bound(block.begin(), block.end(), wanted, order());
        return after == block.begin() ? nullptr : &*std::prev(after);
    }

    // By the first that each ever had.
    std::map<text_record, std::vector<text_record>, order> blocks_;
};

}  // namespace dynseq::detail
