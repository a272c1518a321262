// A count_node of any type, for all that is done to nodes but the descent of a single query or
// update. It takes the node's sizes at run time, so that this code is compiled once for all trees.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <dynseq/tuned/leaves/leaf_view.hpp>
#include <dynseq/tuned/leaves/occupancy_limits.hpp>
#include <dynseq/tuned/memory/block_pool.hpp>
#include <utility>

namespace dynseq::detail {

/// One column of a node: the count of each of its digits, and next their sum.
using column = std::array<size_type, std::tuple_size_v<digit_counts> + 1>;

struct node_sizes {
    occupancy_limits occupancy;
    unsigned size_row;  // the last
    unsigned row_size;
    unsigned count_bytes;
    unsigned hints;
    unsigned fixed_shift;  // 0 if the shift follows the node's size
    unsigned bytes;
};

/// A node starts with this and then its children, as block::children_of says.
struct node_head {
    std::uint32_t degree;
    std::int16_t slack;  // the digits that may come or go until the hints are written anew
    std::uint8_t shift;
};

/// Refers to a count_node, which documents the parts.
class any_node {
public:
    any_node(void* data, const node_sizes& layout) noexcept : data_(data), layout_(&layout) {}

    [[nodiscard]] void* data() const noexcept { return data_; }
    [[nodiscard]] const node_sizes& layout() const noexcept { return *layout_; }
    [[nodiscard]] node_head& head() const noexcept { return *static_cast<node_head*>(data_); }
    [[nodiscard]] std::uint32_t& degree() const noexcept { return head().degree; }
    [[nodiscard]] void** children() const noexcept { return block::children_of(data_); }

    [[nodiscard, gnu::noinline]] size_type entry(unsigned r, unsigned j) const noexcept {
        size_type value = 0;
        with_rows([&](auto row) { value = row(r)[j]; });
        return value;
    }

    [[nodiscard]] size_type share(unsigned r, unsigned j) const noexcept {
        return entry(r, j + 1) - entry(r, j);
    }

    [[nodiscard, gnu::cold]] column total() const noexcept {
        column sums{};
        for (unsigned r = 0; r <= layout_->size_row; ++r) {
            sums[r] = entry(r, degree());
        }
        return sums;
    }

    /// The child that holds position i.
    [[nodiscard, gnu::noinline]] unsigned child_at(size_type i) const noexcept {
        unsigned j = 0;
        with_rows([&](auto row) {
            while (row(layout_->size_row)[j + 1] <= i) {
                ++j;
            }
        });
        return j;
    }

    /// Adds to the counts of child j, modulo the range of the counts.
    [[gnu::noinline]] void grow_child(unsigned j, const column& added) const noexcept {
        with_rows([&, dimensions = *layout_](auto row) {
            for (unsigned r = 0; r <= dimensions.size_row; ++r) {
                if (added[r] != 0) {
                    offset(row(r) + j + 1, dimensions.row_size - j - 1, added[r]);
                }
            }
        });
    }

    /// Notes that so many digits were inserted or erased, and rewrites the hints if they are stale.
    void age_hints(size_type digits) const noexcept {
        if (std::cmp_greater(digits, head().slack)) {
            write_hints();
        } else {
            head().slack = static_cast<std::int16_t>(head().slack - static_cast<int>(digits));
        }
    }

    /// Adds an empty, null child after child j.
    [[gnu::noinline]] void open_after(unsigned j) const noexcept {
        move_columns(j + 1, j + 2);
        std::copy_backward(children() + j + 1, children() + degree(), children() + degree() + 1);
        children()[j + 1] = nullptr;
        ++degree();
    }

    /// Drops child j + 1 and credits its counts to child j.
    [[gnu::noinline]] void close_after(unsigned j) const noexcept {
        move_columns(j + 2, j + 1);
        std::copy(children() + j + 2, children() + degree(), children() + j + 1);
        --degree();
        write_hints();
    }

    /// Divides what children j and j + 1 hold, so that child j has `left`.
    [[gnu::cold, gnu::noinline]] void set_boundary(unsigned j, const column& left) const noexcept {
        with_rows([&](auto row) {
            for (unsigned r = 0; r <= layout_->size_row; ++r) {
                row(r)[j + 1] = row(r)[j];
                offset(row(r) + j + 1, 1, left[r]);
            }
        });
        write_hints();
    }

    /// Divides the children of this node and its right neighbour, so that this has `keep` of them.
    [[gnu::cold, gnu::noinline]] void recut(any_node right, unsigned keep) const noexcept {
        const unsigned had = degree();
        const unsigned both = had + right.degree();
        with_rows([&](auto row) { recut_rows(row, right, both, keep); });
        move_boundary(children(), had, right.children(), both, keep);
        degree() = keep;
        right.degree() = both - keep;
        write_hints();
        right.write_hints();
    }

private:
    template <class Count>
    struct rows {
        Count* first;
        std::size_t size;

        Count* operator()(unsigned r) const noexcept { return first + r * size; }
    };

    template <class Count>
    [[nodiscard]] rows<Count> rows_as() const noexcept {
        return {reinterpret_cast<Count*>(children() + layout_->occupancy.max), layout_->row_size};
    }

    template <class F>
    void with_rows(F f) const noexcept {
        switch (layout_->count_bytes) {
            case 2:
                return f(rows_as<std::uint16_t>());
            case 4:
                return f(rows_as<std::uint32_t>());
            default:
                return f(rows_as<std::uint64_t>());
        }
    }

    template <class Count>
    static void offset(Count* first, unsigned count, size_type added) noexcept {
        for (Count& each : std::span(first, count)) {
            each = static_cast<Count>(each + added);
        }
    }

    template <class Count>
    [[gnu::cold]] void recut_rows(rows<Count> row, any_node right, unsigned both,
                                  unsigned keep) const noexcept {
        const rows<Count> other_row = right.rows_as<Count>();
        for (unsigned r = 0; r <= layout_->size_row; ++r) {
            Count* const sums = row(r);
            Count* const others = other_row(r);
            // With the right row counting on from the left, the two are one sequence to cut.
            offset(others + 1, right.degree(), sums[degree()]);
            move_boundary(sums + 1, degree(), others + 1, both, keep);
            offset(others + 1, both - keep, 0 - size_type{sums[keep]});
            std::fill(sums + keep + 1, row(r + 1), sums[keep]);
            std::fill(others + both - keep + 1, other_row(r + 1), others[both - keep]);
        }
    }

    /// Moves column `from` and all that follow it to `to`, as far as they fit.
    void move_columns(unsigned from, unsigned to) const noexcept {
        const std::size_t bytes = layout_->count_bytes;
        const rows<char> row{rows_as<char>().first, layout_->row_size * bytes};
        for (unsigned r = 0; r <= layout_->size_row; ++r) {
            std::memmove(row(r) + to * bytes, row(r) + from * bytes,
                         row.size - std::max(from, to) * bytes);
        }
    }

    /// Of `both` items, `had` are on the left and the others on the right. Leaves `keep` there.
    template <class T>
    static void move_boundary(T* left, unsigned had, T* right, unsigned both,
                              unsigned keep) noexcept {
        if (keep > had) {
            std::copy(right, right + (keep - had), left + had);
            std::copy(right + (keep - had), right + (both - had), right);
        } else if (keep < had) {
            std::copy_backward(right, right + (both - had), right + (both - keep));
            std::copy(left + keep, left + had, right);
        }
    }

    /// Writes the hints, which serve until the boundaries may have moved by half a stretch.
    [[gnu::noinline]] void write_hints() const noexcept {
        const node_sizes dimensions = *layout_;
        with_rows([&](auto row) {
            const auto* const sizes = row(dimensions.size_row);
            auto* const hints = reinterpret_cast<std::uint8_t*>(row(dimensions.size_row + 1));
            const unsigned count = degree();
            const unsigned shift = dimensions.fixed_shift > 0
                                       ? dimensions.fixed_shift
                                       : bits_for(sizes[count] / dimensions.hints + 1);
            const size_type half = size_type{1} << shift >> 1;
            for (size_type j = 0, from = 0; j < count; ++j) {
                const size_type end =
                    j + 1 == count ? dimensions.hints : (sizes[j + 1] + half - 1) >> shift;
                std::memset(hints + from, static_cast<int>(j), end - from);
                from = end;
            }
            head().shift = static_cast<std::uint8_t>(shift);
            head().slack = static_cast<std::int16_t>(std::min<size_type>(half, 1 << 14));
        });
    }

    void* data_;
    const node_sizes* layout_;
};

/// A node on the way to a leaf, and the child that the way takes.
struct tree_step {
    void* node;
    unsigned child;
};

/// The steps above the bottom node, by height. Each of those nodes has two children or more.
using tree_path = std::array<tree_step, 64>;

/// The nodes of one kind of tree, by their height.
struct tree_layout {
    node_sizes bottom;
    node_sizes middle;
    node_sizes upper;
    unsigned middle_height;

    /// Needs height >= 1.
    [[nodiscard]] const node_sizes& at(unsigned height) const noexcept {
        return height == 1 ? bottom : height <= middle_height ? middle : upper;
    }

    [[nodiscard]] any_node node(void* data, unsigned height) const noexcept {
        return {data, at(height)};
    }

    /// Rewrites the hints of a lowest node whose slack has run out, and ages those above it.
    [[gnu::noinline]] void age_hints(void* lowest, const tree_path& steps,
                                     unsigned top) const noexcept {
        node(lowest, 1).age_hints(0);
        const auto digits = static_cast<size_type>(node(lowest, 1).head().slack);
        for (unsigned height = 2; height <= top; ++height) {
            node(steps[height].node, height).age_hints(digits);
        }
    }

    /// An empty node. `slot_array` is the array that will point to it. The lowest lie in the pool's
    /// blocks. Higher ones are few, and never move.
    [[gnu::cold]] any_node create(block_pool& pool, void** slot_array, unsigned height) const {
        const std::size_t bytes = at(height).bytes;
        void* const data = height == 1 ? pool.allocate(bytes, slot_array, block::role::node)
                                       : pool.take_lines(bytes);
        return node(std::memset(data, 0, bytes), height);
    }

    void destroy(block_pool& pool, void* data, unsigned height) const noexcept {
        height == 1 ? pool.release(data) : pool.give_back_lines(data, at(height).bytes);
    }
};

}  // namespace dynseq::detail
