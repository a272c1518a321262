// The reference for a text collection: a plain suffix array of the whole input, and a note of which
// texts are copies of which of its documents. It shares no code with any index of ours.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "workloads/inputs/input.hpp"

namespace dynseq::bench {

/// Arguments must be valid, and patterns not empty.
class collection_oracle {
public:
    /// Starts empty.
    explicit collection_oracle(const input& source);

    [[nodiscard]] std::uint64_t size() const { return size_; }
    [[nodiscard]] std::string_view text(std::uint64_t id) const {
        return source_.document(document_of_[id]);
    }

    /// Adds a copy of a document. Ids count up from 0.
    std::uint64_t insert(std::uint64_t document);
    void erase(std::uint64_t id);

    std::uint64_t count(std::string_view pattern);
    std::vector<std::pair<std::uint64_t, std::uint64_t>> locate(std::string_view pattern);

private:
    /// Where the pattern starts in the input, across the ends of documents too.
    std::span<const std::int64_t> starts_of(std::string_view pattern);

    /// The document that holds all of [start, start + length), or one past the last.
    [[nodiscard]] std::uint64_t holder(std::int64_t start, std::uint64_t length) const;

    const input& source_;
    std::vector<std::int64_t> suffixes_;              // sorted at the first search
    std::vector<std::uint64_t> document_of_;          // by id
    std::vector<std::vector<std::uint64_t>> copies_;  // by document; the last is always empty
    std::uint64_t size_ = 0;
};

}  // namespace dynseq::bench
