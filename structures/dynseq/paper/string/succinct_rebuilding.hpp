// Succinct global rebuilding (Appendix I), done once over the whole wavelet tree, as q moves with
// n.
//
//     rest -> sample the symbols -> fill the new tables -> move the symbols -> free the old -> rest
//
// While symbols move, the new structure has a prefix of the string and the old one the rest. No
// symbol is in both, and the old one's chunks go back to the allocator as it drains.
#pragma once

#include <dynseq/basics/space.hpp>
#include <dynseq/basics/work.hpp>
#include <dynseq/paper/memory/losable.hpp>
#include <dynseq/paper/memory/retired.hpp>
#include <dynseq/paper/parts.hpp>
#include <dynseq/paper/rebuild_clock.hpp>
#include <dynseq/paper/string/wavelet_pair.hpp>
#include <memory>
#include <utility>

namespace dynseq::detail {

/// Arguments must be valid.
template <wavelet_design Design>
class succinct_rebuilding {
    using matrix = wavelet_pair<typename Design::levels>;
    using meter = typename Design::tree::meter;

public:
    succinct_rebuilding(size_type sigma, const paper_constants& constants)
        : sigma_(sigma), constants_(checked_constants(constants)), clock_(constants) {}

    succinct_rebuilding(const succinct_rebuilding& other)
        : succinct_rebuilding(other.sigma_, other.constants_) {
        if (other.size() > 0) {
            assign(other.content());
        }
    }

    succinct_rebuilding& operator=(const succinct_rebuilding& other) {
        if (this != &other) {
            *this = succinct_rebuilding(other);
        }
        return *this;
    }

    succinct_rebuilding(succinct_rebuilding&&) noexcept = default;
    succinct_rebuilding& operator=(succinct_rebuilding&&) noexcept = default;
    ~succinct_rebuilding() = default;

    [[nodiscard]] size_type size() const { return state_.has_content() ? state_->size : 0; }
    [[nodiscard]] bool is_rebuilding() const noexcept {
        return state_ && state_->stage == phase::move;
    }

    [[nodiscard]] size_type updates_per_rebuild() const {
        return clock_.period(size(), size() / 64 + sample_size(size()) / samples_per_update +
                                         size() / 3 + batch() + 1);
    }

    void assign(std::vector<symbol_type> symbols) {
        const size_type n = symbols.size();
        state_.reset();
        auto fresh = std::make_unique<state>();
        symbol_sample sample(sigma_);
        while (sample.size < sample_size(n)) {
            sample.add(symbols[spread_evenly(sample.size, n)]);
        }
        fresh->size = fresh->planned = n;
        fresh->suffix = make_matrix(n, most_symbols(n, false), classes_of(sample, n));
        while (fresh->suffix->fill_entry()) {
        }
        fresh->suffix->assign(std::move(symbols));
        clock_.restart(n);
        state_.reset(fresh.release());
    }

    [[nodiscard]] symbol_type access(size_type i) const noexcept {
        return i < split() ? prefix().access(i) : suffix().access(i - split());
    }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const noexcept {
        if (i <= split()) {
            return i == 0 ? 0 : prefix().rank(i, c);
        }
        return count_in_prefix(c) + suffix().rank(i - split(), c);
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const noexcept {
        if (i < split()) {
            return prefix().inverse_select(i);
        }
        const auto [rank, c] = suffix().inverse_select(i - split());
        return {count_in_prefix(c) + rank, c};
    }

    [[nodiscard]] size_type select(size_type k, symbol_type c) const noexcept {
        const size_type in_prefix = count_in_prefix(c);
        if (k < in_prefix) {
            return prefix().select(k, c);
        }
        const size_type i = state_ ? suffix().select(k - in_prefix, c) : not_found;
        return i == not_found ? i : split() + i;
    }

    void extract(size_type i, std::span<symbol_type> out) const {
        const size_type in_prefix = std::min<size_type>(split() - std::min(i, split()), out.size());
        if (in_prefix > 0) {
            prefix().extract(i, out.first(in_prefix));
        }
        suffix().extract(i + in_prefix - split(), out.subspan(in_prefix));
    }

    void insert(size_type i, symbol_type c) {
        if (!state_) {
            assign({});
        }
        state_.update([&] {
            const bool in_prefix = is_rebuilding() && i <= split();
            in_prefix ? prefix().insert(i, c) : suffix().insert(i - split(), c);
            ++state_->size;
            state_->split += in_prefix ? 1 : 0;
            advance(pace() + (in_prefix ? 0 : 1));
        });
    }

    symbol_type erase(size_type i) {
        return state_.update([&] {
            const bool in_prefix = i < split();
            const symbol_type c = in_prefix ? prefix().erase(i) : suffix().erase(i - split());
            state_->split -= in_prefix ? 1 : 0;
            if (--state_->size == 0) {
                state_.reset();
            } else {
                advance(std::max(pace(), in_prefix ? 2U : 1U));
            }
            return c;
        });
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept { return components().total(); }

    [[nodiscard]] space_components components() const noexcept {
        space_components parts;
        if (state_) {
            parts = components_of(state_->prefix.get(), components_of(state_->suffix.get()));
            // Once the old area is partly freed, its nodes may seem to take more than all of it.
            const space_components old = components_of(state_->old.get());
            const size_type untouched = old.reserve <= old.total() ? old.reserve : 0;
            parts.reserve += untouched;
            parts.other += sizeof(state) + old.total() - untouched +
                           (state_->sample ? state_->sample->allocated_bytes() : 0);
        }
        return parts;
    }

    void check_invariants() const {
        if (state_.has_content()) {
            suffix().check();
            require(size() == split() + suffix().size() &&
                        split() == (is_rebuilding() ? prefix().size() : 0),
                    "the prefix and the suffix make the string");
        }
        if (is_rebuilding()) {
            prefix().check();
            require(
                suffix().size() + pace() * state_->updates <= state_->start_length + state_->credit,
                "a rebuild ends within n0 / 3 updates");
        }
    }

private:
    enum class phase : std::uint8_t { rest, sample, shape, tables, move };

    struct state {
        size_type size = 0;
        size_type split = 0;             // the length of the prefix
        std::unique_ptr<matrix> prefix;  // S_p; null at rest
        std::unique_ptr<matrix> suffix;  // S_s; at rest, the whole string
        retired<matrix> old;
        phase stage = phase::rest;
        std::unique_ptr<symbol_sample> sample;
        symbol_classes classes;
        size_type planned = 0;       // the length that the new structure's constants are for
        size_type table_rate = 0;    // entries per update
        size_type start_length = 0;  // n0
        size_type updates = 0;       // since the symbols started to move
        size_type credit = 0;        // symbols that are due to move with the next batch
    };

    static constexpr size_type samples_per_update = 4;

    /// The most symbols that a structure planned for length n can ever be given. Filling the tables
    /// takes n/64 updates, and moving the symbols takes a third of the length. The idle time
    /// between rebuilds adds half of the length, or else doubles it.
    [[nodiscard]] size_type most_symbols(size_type n, bool is_moved_in) const noexcept {
        const bool is_short = clock_.schedule() == rebuild_schedule::updates && !is_moved_in;
        const bool is_slow = clock_.schedule() == rebuild_schedule::always;
        return clock_.most_inserts(n, (is_short  ? 33
                                       : is_slow ? 90
                                                 : 45) *
                                              n / 16 +
                                          32 + (batch() > 1 ? n / 8 + 256 : 0));
    }

    /// The symbols that an update moves, unless it has worked against the rebuild.
    [[nodiscard]] unsigned pace() const noexcept {
        return clock_.schedule() == rebuild_schedule::always ? 1 : 3;
    }

    /// The symbols that move at once. In a large alphabet, few symbols of a batch share a node, so
    /// a long batch would save nothing and only make a longer pause.
    [[nodiscard]] unsigned batch() const noexcept {
        return constants_.is_literal ? 1 : sigma_ <= symbol_sample::most_leaves ? word_bits : 8;
    }

    [[nodiscard]] size_type sample_size(size_type n) const noexcept {
        return constants_.is_literal || sigma_ <= 2 ? 0 : symbol_sample::size_for(n);
    }

    [[nodiscard]] paper_sizes sizes_for(size_type n, size_type most) const {
        return {clock_.planned_length(n), most, constants_, Design::leaves};
    }

    [[nodiscard]] symbol_classes classes_of(const symbol_sample& sample, size_type n) const {
        return {sample, sigma_, Design::levels::level_type::digit_bits(sizes_for(n, n))};
    }

    [[nodiscard]] std::unique_ptr<matrix> make_matrix(size_type n, size_type most,
                                                      symbol_classes classes) const {
        return std::make_unique<matrix>(sigma_, std::move(classes), most, sizes_for(n, most));
    }

    static space_components components_of(const matrix* each, space_components sum = {}) noexcept {
        if (each != nullptr) {
            each->add_to(sum);
        }
        return sum;
    }

    [[nodiscard]] matrix& prefix() const noexcept { return *state_->prefix; }
    [[nodiscard]] matrix& suffix() const noexcept { return *state_->suffix; }
    [[nodiscard]] size_type split() const noexcept { return state_ ? state_->split : 0; }

    [[nodiscard]] size_type count_in_prefix(symbol_type c) const noexcept {
        return is_rebuilding() ? prefix().count(c) : 0;
    }

    [[nodiscard]] std::vector<symbol_type> content() const {
        constexpr size_type batch = 1 << 16;
        std::vector<symbol_type> symbols(size());
        for (size_type i = 0; i < symbols.size(); i += batch) {
            extract(i,
                    std::span(symbols).subspan(i, std::min<size_type>(batch, symbols.size() - i)));
        }
        return symbols;
    }

    void advance(unsigned moves) {
        state& now = *state_;
        if (now.stage == phase::move) {
            ++now.updates;
            now.credit += moves;
            if (now.credit >= std::min<size_type>(batch(), suffix().size())) {
                move_symbols();
            }
        } else if (now.stage != phase::rest) {
            prepare();
        } else if ((now.old.get() == nullptr || clock_.schedule() != rebuild_schedule::always) &&
                   clock_.tick(size(), [this] { return suffix().is_worn(); })) {
            start_rebuild();
        } else {
            now.old.release_some();
        }
    }

    [[gnu::noinline]] void start_rebuild() {
        state& now = *state_;
        if constexpr (Design::schedule == rebuild_schedule::never) {
            renew_tables();
        } else {
            now.planned = size();
            now.stage = sample_size(size()) > 0 ? phase::sample : phase::shape;
            if (now.stage == phase::sample) {
                now.sample = std::make_unique<symbol_sample>(sigma_);
            } else {
                prepare();
            }
        }
    }

    /// Lemma 8 keeps L. Only a string that may outgrow its pointers is built anew.
    void renew_tables() {
        const size_type most = most_symbols(state_->planned, false);
        if (4 * size() > most) {
            meter::count(work::migrated, size());
            assign(content());
            return;
        }
        paper_sizes sizes = sizes_for(state_->planned, most);
        sizes.lookup_bits = lookup_bits_for(size(), constants_);
        suffix().renew_tables(sizes);
        while (suffix().fill_entry()) {
        }
        clock_.restart(size());
    }

    /// Takes one step of the phases that come before the symbols move.
    [[gnu::noinline]] void prepare() {
        state& now = *state_;
        if (now.stage == phase::sample && now.sample->size < sample_size(now.planned)) {
            for (size_type count = 0; count < samples_per_update; ++count) {
                now.sample->add(access(spread_evenly(now.sample->size, size())));
            }
        } else if (now.stage == phase::sample) {
            now.classes = classes_of(*now.sample, now.planned);
            now.sample.reset();
            now.stage = phase::shape;
        } else if (now.stage == phase::shape) {
            now.prefix = make_matrix(now.planned, most_symbols(now.planned, true),
                                     std::exchange(now.classes, {}));
            now.table_rate = prefix().missing_entries() / (now.planned / 64 + 1) + 1;
            now.stage = phase::tables;
        } else {
            fill_tables();
        }
    }

    void fill_tables() {
        state& now = *state_;
        for (size_type entry = 0; entry < now.table_rate; ++entry) {
            prefix().fill_entry();
        }
        if (prefix().missing_entries() == 0) {
            prefix().assign({});
            now.start_length = size();
            now.updates = now.credit = 0;
            now.stage = phase::move;
        }
    }

    [[gnu::noinline]] void move_symbols() {
        state& now = *state_;
        std::array<symbol_type, word_bits> buffer;
        for (size_type count = 0;
             (count = std::min<size_type>(batch(), suffix().size())) > 0 && count <= now.credit;
             now.credit -= count) {
            const auto moved = std::span(buffer).first(count);
            suffix().erase(0, moved);
            prefix().insert(now.split, moved);
            now.split += count;
            meter::count(work::migrated, count);
        }
        if (suffix().size() == 0) {
            auto drained = std::exchange(now.suffix, std::move(now.prefix));
            now.stage = phase::rest;
            now.split = 0;
            const size_type bytes = components_of(drained.get()).total();
            now.old = {std::move(drained), bytes, size()};
            clock_.restart(size());
        }
    }

    size_type sigma_;
    paper_constants constants_;
    rebuild_clock<Design> clock_;
    losable<state> state_;
};

}  // namespace dynseq::detail
