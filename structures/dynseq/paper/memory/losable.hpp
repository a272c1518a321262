// The owner of a structure whose updates cannot be taken back halfway.
#pragma once

#include <dynseq/basics/checks.hpp>
#include <memory>

namespace dynseq::detail {

/// The pointer is null both while the structure is empty and after an update has thrown. So only a
/// call that finds it null has to check whether the content was lost.
template <class State>
class losable : public std::unique_ptr<State> {
public:
    [[nodiscard]] bool has_content() const {
        if (!*this && is_lost_) [[unlikely]] {
            throw_lost_content();
        }
        return this->get() != nullptr;
    }

    template <class Step>
    [[gnu::always_inline]] auto update(Step step) {
        try {
            return step();
        } catch (...) {
            this->reset();
            is_lost_ = true;
            throw;
        }
    }

private:
    bool is_lost_ = false;
};

}  // namespace dynseq::detail
