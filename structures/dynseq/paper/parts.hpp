// What the interchangeable parts must offer. The paper's structures and the prior work are composed
// of these: a design names a tree and levels, a level puts leaves under a tree.
#pragma once

#include <concepts>
#include <dynseq/basics/space.hpp>
#include <dynseq/paper/constants.hpp>
#include <dynseq/paper/leaves/digit_run.hpp>
#include <dynseq/paper/memory/fixed_area.hpp>
#include <dynseq/paper/memory/superblock_store.hpp>
#include <dynseq/paper/tree/tree_limits.hpp>
#include <vector>

namespace dynseq::detail {

/// Has superblocks as its leaves, and gives each a weight in every one of its rows.
template <class Tree>
concept counted_tree =
    std::constructible_from<Tree, const tree_limits&, fixed_area&> &&
    std::derived_from<typename Tree::cursor, found_leaf> &&
    requires(Tree& tree, const Tree& view, Tree::cursor at, unsigned row, size_type x, size_type id,
             weight_span weights, void (*weigh)(size_type leaf, weight_span)) {
        typename Tree::meter;
        { Tree::is_deamortized } -> std::convertible_to<bool>;
        { Tree::area_words(tree_limits{}) } -> std::same_as<std::size_t>;

        // Makes the tree over x leaves from `id` on, a little at a time, until a step gives false.
        tree.start_build(id, x);
        { tree.build_step(weigh) } -> std::same_as<bool>;

        // The leaf that holds unit x of a row, or else the last, with the weight before it in
        // another row.
        { view.find(row, x, row) } -> std::same_as<typename Tree::cursor>;
        { view.total(row) } -> std::same_as<size_type>;
        tree.add(at, row, std::int64_t{1});  // a small amount, to the leaf's weight
        tree.split(at, id, id, weights);     // into a left and a right leaf, by the left's weights

        { view.allocated_bytes() + view.bytes_in_area() } -> std::same_as<size_type>;
        { tree.release_step() } -> std::same_as<bool>;  // frees a little; false once all is free
        view.check(weigh);                              // which it calls on each leaf in order
    };

/// Restores its balance within each update, as in Lemmas 4 and 8.
template <class Tree>
concept self_balancing_tree =
    counted_tree<Tree> && !Tree::is_deamortized &&
    requires(Tree& tree, Tree::cursor at, weight_span moved) {
        { tree.has_one_leaf() } -> std::same_as<bool>;
        tree.move_weights(tree.with_neighbour(at), moved);  // from the right leaf to the left
        tree.remove(at);                                    // a leaf whose weights are all 0
    };

/// Splits a node only when a leaf's r-pointer comes by, and removes no leaf, as in Lemmas 5 and 10.
template <class Tree>
concept deamortized_tree = counted_tree<Tree> && Tree::is_deamortized &&
                           requires(Tree& tree, Tree::cursor at, size_type age, unsigned tier) {
                               { tree.r_pointer(age, age) } -> std::same_as<unsigned>;
                               { tree.is_last_below(at, tier) } -> std::same_as<bool>;
                               tree.visit(at, tier);
                           };

/// Has universal tables, which are filled an entry at a time before any other call.
template <class Part>
concept tabled = requires(Part& part) {
    { part.fill_entry() } -> std::same_as<bool>;  // false if all were full
    { part.missing_entries() + part.table_bytes() } -> std::same_as<size_type>;
};

/// A way to write symbols into a superblock of a Store. One object serves all superblocks.
template <class Leaf, class Store>
concept leaf_coding =
    tabled<Leaf> && requires(const Leaf& leaf, Store& store, superblock_id id, size_type i,
                             symbol_type c, std::vector<std::uint8_t>& symbols) {
        { leaf.access(store, id, i) } -> std::same_as<symbol_type>;
        { leaf.rank(store, id, i, c) } -> std::same_as<size_type>;
        { leaf.select(store, id, i, c) } -> std::same_as<size_type>;  // counting from 0
        { leaf.inverse_select(store, id, i) } -> std::same_as<ranked_symbol>;
        leaf.extract(store, id, i, i, symbols);                       // appends at most so many
        { leaf.insert(store, id, i, c) } -> std::same_as<size_type>;  // the rank of c at i
        { leaf.erase(store, id, i) } -> std::same_as<ranked_symbol>;

        // Takes as many symbols as fit some bits, but no fewer than a least number. Gives how many.
        { leaf.fill(store, id, symbols, i, i) } -> std::same_as<size_type>;
        leaf.recut(store, id, id, i);  // divides two anew, so that the left has about i bits
        leaf.check(store, id);
    };

/// A coding of any width of digit, whose sizes Section 4's string can plan with.
template <class Leaf, class Meter>
concept digit_coding =
    leaf_coding<Leaf, superblock_store<Meter>> &&
    std::constructible_from<Leaf, unsigned, const paper_sizes&> &&
    requires(const Leaf& leaf, superblock_store<Meter>& store, superblock_id id) {
        { Leaf::is_coded } -> std::convertible_to<bool>;
        { leaf.most_bits(size_type{1}) } -> std::same_as<size_type>;  // of so many symbols
        { leaf.most_symbols(1U) } -> std::same_as<unsigned>;          // in so many bits
        { leaf.most_growth() } -> std::same_as<unsigned>;             // in bits, by one insert
        leaf.insert_batch(store, id, id, digit_batch());
        { leaf.erase_batch(store, id, id, 1U) } -> std::same_as<digit_batch>;
    };

/// The sizes and the tables that all levels of one width of digit share. It is made from that
/// width, the most symbols and the constants.
template <class Plan, class Store>
concept plan_for_levels =
    tabled<Plan> && std::constructible_from<Plan, unsigned, size_type, const paper_sizes&> &&
    leaf_coding<decltype(Plan::leaf), Store> && requires(Plan& plan) {
        { plan.width } -> std::convertible_to<unsigned>;

        // Given the limits of the text's store and of the counts', over all
        // levels, it gives the words that one level takes of the fixed area.
        { plan.settle(plan.store, plan.side_store) } -> std::same_as<std::size_t>;
    };

/// One level of the wavelet tree: a dynamic string over a small alphabet.
template <class Level, class Store = Level::store_type>
concept wavelet_level =
    plan_for_levels<typename Level::plan_type, Store> &&
    std::constructible_from<Level, const typename Level::plan_type&, fixed_area&, Store&, Store&> &&
    requires(Level& level, const Level& view, const paper_sizes& sizes, size_type i, symbol_type c,
             std::span<const std::uint8_t> digits, space_components parts, Store::census seen) {
        typename Level::meter;
        { Level::digit_bits(sizes) } -> std::same_as<unsigned>;
        level.assign(digits);  // once, before any other call

        { view.access(i) } -> std::same_as<symbol_type>;
        { view.rank(i, c) } -> std::same_as<size_type>;
        { view.select(i, c) } -> std::same_as<size_type>;  // counting from 0
        { view.inverse_select(i) } -> std::same_as<ranked_symbol>;
        { view.find(i) } -> std::convertible_to<found_leaf>;
        { level.insert(i, c) } -> std::same_as<size_type>;  // the rank of c at i
        { level.erase(i) } -> std::same_as<ranked_symbol>;

        view.add_to(parts);
        { level.release_step() } -> std::same_as<bool>;
        view.check(seen, seen);  // notes its superblocks in each store's census
    };

/// All that tells one CSPSI from another.
template <class Design>
concept tree_design =
    (self_balancing_tree<typename Design::tree> || deamortized_tree<typename Design::tree>) &&
    requires {
        { Design::schedule } -> std::convertible_to<rebuild_schedule>;
        { Design::leaves } -> std::convertible_to<leaf_formula>;
    };

/// A string's design also has `levels`, a level_stack.
template <class Design>
concept wavelet_design = tree_design<Design> && wavelet_level<typename Design::levels::level_type>;

}  // namespace dynseq::detail
