// The public face of the paper's strings and of the prior work's.
#pragma once

#include <dynseq/basics/checked_string.hpp>
#include <dynseq/paper/string/succinct_rebuilding.hpp>
#include <initializer_list>

namespace dynseq {

/// checked_string has the operations. If memory runs out during an update, the content is lost, and
/// calls throw lost_content_error until the string is assigned to.
template <class Design>
class basic_paper_string : public detail::checked_string<detail::succinct_rebuilding<Design>> {
public:
    /// Needs 1 <= sigma <= 2^32. Allocates nothing.
    explicit basic_paper_string(size_type sigma, const paper_constants& constants = {})
        : basic_paper_string::checked_string(sigma, constants) {}

    /// Takes linear time, and holds the symbols unpacked meanwhile.
    template <integer_range R = std::initializer_list<std::int64_t>>
    basic_paper_string(size_type sigma, R&& symbols, const paper_constants& constants = {})
        : basic_paper_string(sigma, constants) {
        std::vector<symbol_type> all = detail::checked_symbols(symbols, sigma);
        if (!all.empty()) {
            this->engine().assign(std::move(all));
        }
    }

    /// Whether the string is divided between a new structure and an old one.
    [[nodiscard]] bool is_rebuilding() const noexcept { return this->engine().is_rebuilding(); }

    /// The inserts and erases from one rebuild to the next at a steady length, for those that need
    /// rebuilds most often. It is 0 if only a change of the length starts one.
    [[nodiscard]] size_type updates_per_rebuild() const {
        return this->engine().updates_per_rebuild();
    }

    [[nodiscard]] space_components components() const noexcept {
        space_components parts = this->engine().components();
        parts.other += sizeof(*this);
        return parts;
    }
};

}  // namespace dynseq
