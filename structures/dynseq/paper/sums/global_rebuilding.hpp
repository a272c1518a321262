// Overmars and van Leeuwen's global rebuilding, for the CSPSI (Lemma 5, Appendix E).
//
// The old structure answers and takes every update until the new one has caught up. Each update
// takes a few steps of the present phase:
//
//     tables -> copy the leaves -> build the tree over them -> replay the buffer -> free the old
//
// An update goes into the buffer if it touches a position that has been copied.
#pragma once

#include <dynseq/basics/space.hpp>
#include <dynseq/paper/memory/losable.hpp>
#include <dynseq/paper/memory/retired.hpp>
#include <dynseq/paper/rebuild_clock.hpp>
#include <dynseq/paper/sums/sums_tree.hpp>
#include <list>
#include <memory>
#include <span>
#include <utility>

namespace dynseq::detail {

/// The largest |delta| that any length allows.
inline constexpr unsigned max_sums_delta = 64;

/// Arguments must be valid.
template <tree_design Design>
class global_rebuilding {
    using tree_type = typename Design::tree;
    using meter = typename tree_type::meter;

public:
    global_rebuilding(unsigned d, unsigned k, const paper_constants& constants)
        : d_(d), k_(k), constants_(checked_constants(constants)), clock_(constants) {
        if (constants.schedule == rebuild_schedule::always) {
            throw std::invalid_argument("dynseq: a CSPSI cannot move a position in one update");
        }
    }

    global_rebuilding(const global_rebuilding& other)
        : global_rebuilding(other.d_, other.k_, other.constants_) {
        if (other.state_.has_content()) {
            state_.reset(new state());
            start_rebuild(other.size());
            finish_rebuild(other.sums());
        }
    }

    global_rebuilding& operator=(const global_rebuilding& other) {
        if (this != &other) {
            *this = global_rebuilding(other);
        }
        return *this;
    }

    global_rebuilding(global_rebuilding&&) noexcept = default;
    global_rebuilding& operator=(global_rebuilding&&) noexcept = default;
    ~global_rebuilding() = default;

    [[nodiscard]] unsigned sequences() const noexcept { return d_; }
    [[nodiscard]] unsigned bits() const noexcept { return k_; }
    [[nodiscard]] size_type size() const { return state_.has_content() ? sums().size() : 0; }
    [[nodiscard]] bool is_rebuilding() const noexcept { return state_ && state_->next; }

    [[nodiscard]] size_type updates_per_rebuild() const {
        return clock_.period(size(), size() / 50 * 21 + 21);  // 0.42 n; see steps_per_update
    }

    /// Needs size() > 0.
    [[nodiscard]] const sums_tree<tree_type>& sums() const noexcept {
        return state_->current->sums;
    }

    /// Replaces the content with value(j, i) for i < count.
    template <class Value>
    void assign(size_type count, Value value) {
        auto fresh = std::make_unique<state>();
        fresh->current = make_version(count);
        while (fresh->current->leaf.fill_entry()) {
        }
        fresh->current->sums.assign(count, value);
        clock_.restart(count);
        state_.reset(fresh.release());
    }

    bool update(unsigned j, size_type i, std::int64_t delta) {
        return perform(
            {i, static_cast<std::int16_t>(delta), static_cast<std::uint16_t>(j), kind::update});
    }

    void insert(size_type i) {
        if (!state_) {
            assign(0, [](unsigned /*j*/, size_type /*i*/) { return size_type{0}; });
        }
        perform({i, 0, 0, kind::insert});
    }

    bool erase(size_type i) {
        const bool is_done = perform({i, 0, 0, kind::erase});
        if (size() == 0) {
            state_.reset();
        }
        return is_done;
    }

    [[nodiscard]] space_components components() const noexcept {
        space_components parts;
        if (state_) {
            parts.other =
                sizeof(state) + state_->buffer.size() * (sizeof(change) + 2 * sizeof(void*));
            for (const version* each : {state_->current.get(), state_->next.get()}) {
                if (each != nullptr) {
                    each->add_to(parts);
                }
            }
            if (const version* old = state_->old.get()) {
                parts.other += old->allocated_bytes();
            }
        }
        return parts;
    }

    void check_invariants() const {
        if (state_.has_content()) {
            state_->current->check();
            if (state_->stage == phase::replay) {
                state_->next->check();
            }
            require(!state_->next || state_->next->sums.size() <= most_positions(state_->planned),
                    "a rebuild ends before the length has changed by more than a constant factor");
        }
    }

private:
    /// The structure for one value of lg n, with all its memory.
    struct version {
        version(const sums_demand& demand, const paper_sizes& sizes)
            : plan(demand, sizes, tree_type::is_deamortized),
              area(tree_type::area_words(plan.tree)),
              store(plan.store, std::max(sizes.block_bits, demand.d * demand.k),
                    sizes.surplus_bits),
              leaf(plan.format, sizes.lookup_bits),
              sums(plan, area, store, leaf) {}

        bool release_step() noexcept {
            return store.release_step() || sums.release_step() || area.release_step();
        }

        [[nodiscard]] size_type allocated_bytes() const noexcept {
            return sizeof(version) + store.allocated_bytes() + area.allocated_bytes() +
                   sums.allocated_bytes() + leaf.table_bytes();
        }

        void add_to(space_components& parts) const noexcept {
            parts.payload += store.payload_bytes();
            parts.blocks += store.allocated_bytes() - store.payload_bytes();
            parts.tree += sums.bytes_in_area() + sums.allocated_bytes();
            parts.reserve += area.allocated_bytes() - sums.bytes_in_area();
            parts.tables += leaf.table_bytes();
            parts.other += sizeof(version);
        }

        void check() const {
            typename superblock_store<meter>::census seen;
            sums.check(seen);
            store.check(seen);
        }

        sums_plan plan;
        fixed_area area;
        superblock_store<meter> store;
        sums_leaf<meter> leaf;
        sums_tree<tree_type> sums;
    };

    enum class kind : std::uint8_t { update, insert, erase };
    enum class phase : std::uint8_t { rest, tables, copy, build, replay };

    struct change {
        size_type i;
        std::int16_t delta;
        std::uint16_t j;
        kind what;
    };

    struct state {
        std::unique_ptr<version> current;
        std::unique_ptr<version> next;
        retired<version> old;
        std::list<change> buffer;  // a deque would regrow its directory
        phase stage = phase::rest;
        size_type planned = 0;  // the length when the rebuild started
        size_type copied = 0;   // the old structure's positions that `next` and the buffer cover
    };

    // A rebuild from length n has at most 1.75 steps per position, so at these rates it takes at
    // most 0.42 n updates. A version takes inserts during its own rebuild, its rest and the next
    // rebuild: with what it copied, 3.03 n positions.
    static constexpr unsigned steps_per_update = 8;
    static constexpr unsigned replays_per_update = 3;
    [[nodiscard]] size_type most_positions(size_type n) const noexcept {
        return clock_.most_inserts(n, 7 * n / 2 + 128);
    }

    [[nodiscard]] std::unique_ptr<version> make_version(size_type n) const {
        const size_type positions = most_positions(n);
        const size_type total = std::min(positions, low_mask(63) >> k_) << k_;
        return std::make_unique<version>(
            sums_demand{d_, k_, max_sums_delta, positions, low_mask(k_), total, true},
            paper_sizes(clock_.planned_length(n), positions, constants_, Design::leaves));
    }

    static bool apply(sums_tree<tree_type>& target, const change& next) {
        if (next.what == kind::insert) {
            target.insert(next.i);
            return true;
        }
        return next.what == kind::erase ? target.erase(next.i)
                                        : target.update(next.j, next.i, next.delta);
    }

    bool perform(const change& next) {
        return state_.update([&] { return apply_and_advance(next); });
    }

    bool apply_and_advance(const change& next) {
        state& now = *state_;
        if (!apply(now.current->sums, next)) {
            return false;
        }
        if (now.stage != phase::rest) {
            note(next);
            const bool replays = now.stage == phase::replay;
            for (unsigned step = 0; step < (replays ? replays_per_update : steps_per_update);
                 ++step) {
                if (!rebuild_step(sums()) || (!replays && now.stage == phase::replay)) {
                    break;
                }
            }
        }
        now.old.release_some();
        const auto is_worn = [&serving = *now.current] {
            return serving.store.count() > serving.plan.store.superblocks / worn_fraction;
        };
        if (now.stage == phase::rest && next.what != kind::update && clock_.tick(size(), is_worn)) {
            Design::schedule == rebuild_schedule::never ? renew_table() : start_rebuild(size());
        }
        return true;
    }

    /// Lemma 4 keeps L. Only a collection that may outgrow its pointers is built anew.
    void renew_table() {
        version& serving = *state_->current;
        if (4 * size() > serving.plan.tree.total_weight[0]) {
            start_rebuild(size());
            finish_rebuild(sums());
            return;
        }
        serving.leaf = {serving.plan.format, lookup_bits_for(size(), constants_)};
        while (serving.leaf.fill_entry()) {
        }
        clock_.restart(size());
    }

    void note(const change& next) {
        state& now = *state_;
        if (now.stage == phase::tables || (now.stage == phase::copy && next.i >= now.copied)) {
            return;
        }
        now.buffer.push_back(next);
        now.copied += next.what == kind::insert ? 1 : 0;
        now.copied -= next.what == kind::erase ? 1 : 0;
    }

    void start_rebuild(size_type n) {
        state_->next = make_version(n);
        state_->planned = n;
        state_->copied = 0;
        state_->stage = phase::tables;
    }

    void finish_rebuild(const sums_tree<tree_type>& source) {
        while (rebuild_step(source)) {
        }
        state_->old = {};
    }

    /// False once the new structure has taken over.
    bool rebuild_step(const sums_tree<tree_type>& source) {
        state& now = *state_;
        version& next = *now.next;
        if (now.stage == phase::tables) {
            // One entry, unless the table is as large as the structure.
            for (size_type entries = 4 * next.leaf.table_bytes() / (now.planned + 1) + 1;
                 entries > 0; --entries) {
                next.leaf.fill_entry();
            }
            now.stage = next.leaf.missing_entries() == 0 ? phase::copy : phase::tables;
        } else if (now.stage == phase::copy && now.copied < source.size()) {
            now.copied += next.sums.copy_step(source, now.copied);
        } else if (now.stage == phase::copy) {
            next.sums.start_build();
            now.stage = phase::build;
        } else if (now.stage == phase::build) {
            now.stage = next.sums.build_step() ? phase::build : phase::replay;
        } else if (!now.buffer.empty()) {
            require(apply(next.sums, now.buffer.front()), "a buffered update is valid");
            now.buffer.pop_front();
        } else {
            const size_type bytes = now.current ? now.current->allocated_bytes() : 0;
            auto replaced = std::exchange(now.current, std::move(now.next));
            now.old = {std::move(replaced), bytes, size()};
            clock_.restart(size());
            now.stage = phase::rest;
        }
        return now.stage != phase::rest;
    }

    unsigned d_;
    unsigned k_;
    paper_constants constants_;
    rebuild_clock<Design> clock_;
    losable<state> state_;
};

}  // namespace dynseq::detail
