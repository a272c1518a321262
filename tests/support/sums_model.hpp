// Runs a CSPSI beside plain vectors, and compares every answer.
#pragma once

#include <dynseq/paper/constants.hpp>
#include <numeric>

#include "tests/support/string_model.hpp"

namespace dynseq::test {

template <class S>
class sums_model {
public:
    sums_model(size_type d, size_type k, size_type length, const paper_constants& constants,
               std::uint64_t seed)
        : model_(d), sums_(d, k, starting_values(length, k, seed), constants), places_(seed) {}

    S& sums() { return sums_; }
    [[nodiscard]] std::size_t rebuilds() const { return rebuilds_; }

    void insert(where place) {
        const size_type i = places_(place, size() + 1);
        sums_.insert(i);
        for (auto& sequence : model_) {
            sequence.insert(sequence.begin() + static_cast<std::ptrdiff_t>(i), 0);
        }
        after_change(i);
        update(i);
    }

    void erase(where place) {
        const size_type i = places_(place, size());
        for (size_type j = 0; j < model_.size(); ++j) {
            while (model_[j][i] > 0) {
                const auto step =
                    std::min(static_cast<std::int64_t>(model_[j][i]), sums_.max_delta());
                add(j, i, -step);
            }
        }
        sums_.erase(i);
        for (auto& sequence : model_) {
            sequence.erase(sequence.begin() + static_cast<std::ptrdiff_t>(i));
        }
        after_change(i);
    }

    void resize(size_type length, where place) {
        while (size() != length && !::testing::Test::HasFailure()) {
            size() < length ? insert(place) : erase(place);
        }
        check_all();
    }

    void churn(std::size_t changes, where place) {
        for (std::size_t done = 0; done < changes && !::testing::Test::HasFailure(); ++done) {
            const size_type kind = size() == 0 ? 0 : places_(where::uniform, 3);
            if (kind == 2) {
                update(places_(place, size()));
            } else {
                kind == 0 ? insert(place) : erase(place);
            }
        }
        check_all();
    }

    void check_all() {
        ASSERT_NO_THROW(sums_.check_invariants());
        ASSERT_EQ(sums_.size(), size());
        const S copy = sums_;
        ASSERT_NO_THROW(copy.check_invariants());
        for (size_type j = 0; j < model_.size(); ++j) {
            for (size_type i = 0; i < size(); ++i) {
                ASSERT_EQ(copy.access(j, i), model_[j][i]) << "at " << i;
            }
        }
        check_queries(size());
    }

private:
    std::vector<size_type> starting_values(size_type length, size_type k, std::uint64_t seed) {
        std::mt19937_64 random(seed);
        std::vector<size_type> values(length * model_.size());
        for (std::size_t i = 0; i < values.size(); ++i) {
            values[i] = random() % (size_type{1} << std::min<size_type>(k, 5));
            model_[i % model_.size()].push_back(values[i]);
        }
        return values;
    }

    [[nodiscard]] size_type size() const { return model_[0].size(); }

    void add(size_type j, size_type i, std::int64_t delta) {
        sums_.update(j, i, delta);
        model_[j][i] += static_cast<size_type>(delta);
        after_change(i);
    }

    void update(size_type i) {
        const size_type j = places_(where::uniform, model_.size());
        const auto most = static_cast<size_type>(sums_.max_delta());
        const size_type low = model_[j][i] - std::min(model_[j][i], most);
        const size_type high = std::min(model_[j][i] + most, sums_.max_value());
        add(j, i,
            static_cast<std::int64_t>(low + places_(where::uniform, high - low + 1) -
                                      model_[j][i]));
    }

    void after_change(size_type i) {
        rebuilds_ += !was_rebuilding_ && sums_.is_rebuilding() ? 1U : 0U;
        was_rebuilding_ = sums_.is_rebuilding();
        if (++changes_ % 61 == 0) {
            ASSERT_NO_THROW(sums_.check_invariants());
            check_queries(i);
            check_queries(places_(where::uniform, size() + 1));
        }
    }

    void check_queries(size_type i) {
        const size_type j = places_(where::uniform, model_.size());
        const size_type before =
            std::reduce(model_[j].begin(), model_[j].begin() + static_cast<std::ptrdiff_t>(i));
        ASSERT_EQ(sums_.sum(j, i), before) << "at " << i;
        if (i == size()) {
            ASSERT_THROW((void)sums_.search(j, before + 1), std::out_of_range);
        } else if (model_[j][i] > 0) {
            ASSERT_EQ(sums_.search(j, before + 1), i);
            ASSERT_EQ(sums_.search(j, before + model_[j][i]), i);
        }
    }

    std::vector<std::vector<size_type>> model_;
    S sums_;
    place_source places_;
    std::size_t changes_ = 0;
    std::size_t rebuilds_ = 0;
    bool was_rebuilding_ = false;
};

/// Grows, churns, shrinks to empty and grows again, under every pattern of positions. Returns the
/// number of rebuilds that were seen under way.
template <class S>
std::size_t run_sums_life_cycles(size_type d, size_type k, size_type length,
                                 const paper_constants& constants) {
    std::size_t rebuilds = 0;
    std::uint64_t seed = 100 * d + k;
    for (const where place : all_places) {
        SCOPED_TRACE(::testing::Message() << "d " << d << ", k " << k << ", seed " << ++seed);
        sums_model<S> model(d, k, seed % 2 * length / 2, constants, seed);
        model.check_all();
        model.resize(length, place);
        model.churn(length, place);
        model.resize(0, all_places.at(seed % all_places.size()));
        model.resize(length / 4, place);
        rebuilds += model.rebuilds();
    }
    return rebuilds;
}

}  // namespace dynseq::test
