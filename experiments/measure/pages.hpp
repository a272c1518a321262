// Keeps the page faults that follow a fork out of the timed part of a pass.
#pragma once

#include <cstdint>
#include <vector>

#include "experiments/measure/mappings.hpp"

namespace dynseq::bench {

/// The pages that a process has in memory when this is made. A fork of it would fault on its first
/// write to each, and on its first use of each page of code.
class resident_pages {
public:
    /// `will_write`: whether the forks change the structure.
    resident_pages(bool will_write, bool has_huge_pages);

    /// In a fork, takes the faults of the code.
    void map_code() const;

    /// In a fork, takes the faults of the data. Pages that the parent never touched are left alone,
    /// as the structure would have paid for them too.
    void settle() const;

    /// Reads the structure's memory into the caches, or its last so many bytes.
    void read_through(std::uint64_t most_bytes) const;

    [[nodiscard]] std::uint64_t data_bytes() const { return data_bytes_; }

private:
    std::vector<byte_range> code_;
    std::vector<byte_range> fixed_;  // the stack and static variables
    std::vector<byte_range> data_;
    std::uint64_t data_bytes_ = 0;
    bool copies_data_;
    bool has_huge_pages_;
};

/// Reads one byte of each page.
void touch_pages(byte_range range);

/// Makes each page present and writable.
void make_pages_writable(byte_range range);

/// Reads one byte of each cache line.
void touch_lines(byte_range range);

}  // namespace dynseq::bench
