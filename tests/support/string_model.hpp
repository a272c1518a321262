// Runs any of our strings beside a plain vector, and compares every answer.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <dynseq/basics/concepts.hpp>
#include <iterator>
#include <random>
#include <utility>
#include <vector>

namespace dynseq::test {

enum class where : std::uint8_t { uniform, front, back, same_spot, sequential, hotspot };

inline constexpr std::array all_places{where::uniform,   where::front,      where::back,
                                       where::same_spot, where::sequential, where::hotspot};

enum class text : std::uint8_t { uniform, skewed, runs, extremes };

inline constexpr std::array all_texts{text::uniform, text::skewed, text::runs, text::extremes};

class symbol_source {
public:
    symbol_source(size_type sigma, text kind, std::uint64_t seed)
        : random_(seed), sigma_(sigma), kind_(kind) {}

    symbol_type operator()() {
        if (kind_ == text::extremes) {
            last_ = random_() % 2 == 0 ? 0 : sigma_ - 1;
        } else if (kind_ == text::skewed) {
            last_ = (random_() % sigma_) >> (random_() % 4 == 0 ? 0 : random_() % 33);
        } else if (kind_ == text::uniform || random_() % 100 == 0) {
            last_ = random_() % sigma_;
        }
        return static_cast<symbol_type>(last_);
    }

    std::vector<symbol_type> take(std::size_t count) {
        std::vector<symbol_type> symbols(count);
        std::ranges::generate(symbols, std::ref(*this));
        return symbols;
    }

private:
    std::mt19937_64 random_;
    size_type sigma_;
    text kind_;
    size_type last_ = 0;
};

class place_source {
public:
    explicit place_source(std::uint64_t seed) : random_(seed) {}

    /// A position in [0, limit).
    size_type operator()(where place, size_type limit) {
        switch (place) {
            case where::front:
                return 0;
            case where::back:
                return limit - 1;
            case where::same_spot:
                return std::min<size_type>(37, limit - 1);
            case where::sequential:
                return cursor_++ % limit;
            case where::hotspot:
                return std::min(limit / 3 + random_() % 20, limit - 1);
            case where::uniform:
                break;
        }
        return random_() % limit;
    }

private:
    std::mt19937_64 random_;
    size_type cursor_ = 0;
};

template <class S>
std::vector<symbol_type> content_of(const S& string) {
    std::vector<symbol_type> content;
    string.extract(0, string.size(), std::back_inserter(content));
    return content;
}

template <class S>
class string_model {
public:
    /// Needs `string` to hold `content`. Invariants are checked after every `check_every` updates.
    string_model(S string, std::vector<symbol_type> content, text kind, std::uint64_t seed,
                 std::size_t check_every)
        : string_(std::move(string)),
          model_(std::move(content)),
          symbols_(string_.sigma(), kind, seed),
          places_(seed),
          check_every_(check_every) {}

    S& string() { return string_; }

    void insert(where place) {
        const size_type i = places_(place, model_.size() + 1);
        const symbol_type c = symbols_();
        string_.insert(i, c);
        model_.insert(at(i), c);
        after_update(i);
    }

    void erase(where place) {
        const size_type i = places_(place, model_.size());
        ASSERT_EQ(string_.erase(i), model_[i]) << "at " << i;
        model_.erase(at(i));
        after_update(i);
    }

    void replace(where place) {
        const size_type i = places_(place, model_.size());
        const symbol_type c = symbols_();
        ASSERT_EQ(string_.replace(i, c), std::exchange(model_[i], c)) << "at " << i;
        after_update(i);
    }

    void resize(size_type length, where place) {
        while (model_.size() != length && !::testing::Test::HasFailure()) {
            model_.size() < length ? insert(place) : erase(place);
        }
        check_all();
    }

    void churn(std::size_t updates, where place) {
        for (std::size_t done = 0; done < updates && !::testing::Test::HasFailure(); ++done) {
            const size_type kind = model_.empty() ? 0 : places_(where::uniform, 5);
            if (kind == 4) {
                replace(place);
            } else {
                kind < 2 ? insert(place) : erase(place);
            }
        }
        check_all();
    }

    /// Grows and shrinks the string again and again, doubling the height up to `tallest`.
    void sawtooth(size_type tallest, where place) {
        const size_type base = model_.size();
        for (size_type height = 1; height <= tallest; height *= 2) {
            resize(base + height, place);
            resize(base, place);
        }
    }

    void check_all() {
        ASSERT_NO_THROW(string_.check_invariants());
        ASSERT_EQ(string_.size(), model_.size());
        ASSERT_EQ(content_of(string_), model_);
        for (int sample = 0; sample < 8; ++sample) {
            check_queries(places_(where::uniform, model_.size() + 1));
        }
        check_queries(0);
        check_queries(model_.size());
        const size_type from = places_(where::uniform, model_.size() + 1);
        std::vector<symbol_type> run(places_(where::uniform, model_.size() - from + 1));
        ASSERT_EQ(string_.extract(from, run.size(), run.begin()), run.end());
        ASSERT_TRUE(std::equal(run.begin(), run.end(), at(from)));
        check_batches(model_.empty() ? 0 : 21);
    }

private:
    void check_batches(std::size_t queries) {
        std::vector<size_type> positions(queries);
        std::vector<size_type> ks(queries);
        std::vector<size_type> found(queries);
        std::vector<symbol_type> symbols(queries);
        std::ranges::generate(positions, [this] { return places_(where::uniform, model_.size()); });
        string_.access(positions, symbols);
        string_.rank(positions, symbols, ks);
        for (std::size_t q = 0; q < queries; ++q) {
            ASSERT_EQ(symbols[q], model_[positions[q]]);
            ASSERT_EQ(ks[q]++, string_.rank(positions[q], symbols[q]));
        }
        string_.select(ks, symbols, found);
        ASSERT_EQ(found, positions);
    }

    auto at(size_type i) { return model_.begin() + static_cast<std::ptrdiff_t>(i); }

    size_type count(size_type i, symbol_type c) {
        return static_cast<size_type>(std::count(model_.begin(), at(i), c));
    }

    void after_update(size_type i) {
        if (++updates_ % check_every_ == 0) {
            ASSERT_NO_THROW(string_.check_invariants());
            check_queries(i);
            check_queries(places_(where::uniform, model_.size() + 1));
        }
    }

    void check_queries(size_type i) {
        const symbol_type other = symbols_();
        ASSERT_EQ(string_.rank(i, other), count(i, other)) << "at " << i;
        if (i == model_.size()) {
            ASSERT_THROW((void)string_.select(count(i, other) + 1, other), std::out_of_range);
            return;
        }
        const symbol_type c = model_[i];
        const size_type rank = count(i, c);
        ASSERT_EQ(string_.access(i), c) << "at " << i;
        ASSERT_EQ(string_.rank(i, c), rank) << "at " << i;
        ASSERT_EQ(string_.inverse_select(i), (ranked_symbol{rank, c})) << "at " << i;
        ASSERT_EQ(string_.select(rank + 1, c), i);
    }

    S string_;
    std::vector<symbol_type> model_;
    symbol_source symbols_;
    place_source places_;
    std::size_t check_every_;
    std::size_t updates_ = 0;
};

/// Grows, churns, shrinks to empty and grows again, under every pattern of positions.
/// make(content) gives a string that holds the content.
template <class Make>
void run_life_cycles(size_type sigma, size_type length, std::size_t check_every, Make make) {
    std::uint64_t seed = sigma * 100;
    for (const where place : all_places) {
        const text kind = all_texts.at((++seed + sigma) % all_texts.size());
        SCOPED_TRACE(::testing::Message() << "sigma " << sigma << ", seed " << seed);
        const auto start = symbol_source(sigma, kind, ~seed).take(seed % 2 * length / 2);
        string_model model(make(start), start, kind, seed, check_every);
        model.check_all();
        model.resize(length, place);
        model.churn(length / 2, place);
        model.sawtooth(length / 8, place);
        model.resize(0, all_places.at(seed % all_places.size()));
        model.resize(length / 4, place);
        model.resize(0, place);
        if (::testing::Test::HasFailure()) {
            return;
        }
    }
}

}  // namespace dynseq::test
