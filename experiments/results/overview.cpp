#include "experiments/results/overview.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <regex>

#include "experiments/results/judge.hpp"
#include "experiments/results/text_table.hpp"
#include "workloads/suite/structure_notes.hpp"

namespace dynseq::bench {
namespace {

/// More names than this are only counted, as they would make no sentence.
constexpr std::size_t most_named = 6;

const declared_measure& space() { return *find_measure("bits_per_symbol"); }
const declared_measure& time() { return *find_measure("ns_per_op"); }
const declared_measure& latency() { return *find_measure("max_ns"); }

std::string title_of(const cell_result& cell) {
    return cell.title.empty() ? notes_on(cell.structure).title +
                                    (cell.params.empty() ? "" : " (" + cell.params + ")")
                              : cell.title;
}

/// "DYNAMIC, Huffman" would read as two in a list, and so becomes "DYNAMIC (Huffman)".
std::string in_sentence(const std::string& title) {
    static const std::regex with_comma(R"(([^(,]+), ([^(]+)( \((.*)\))?)");
    std::smatch parts;
    return std::regex_match(title, parts, with_comma)
               ? fmt::format("{} ({}{}{})", parts.str(1), parts.str(2),
                             parts[3].matched ? ", " : "", parts.str(4))
               : title;
}

/// "a, b and c".
std::string in_words(const std::vector<std::string>& names, const char* plural) {
    if (names.size() > most_named) {
        return fmt::format("{} {}", names.size(), plural);
    }
    return names.size() == 1
               ? names.front()
               : fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "),
                             names.back());
}

cell_list having(cell_list cells, const declared_measure& measure) {
    std::erase_if(cells,
                  [&](const cell_result* cell) { return cell->find(measure.field) == nullptr; });
    return cells;
}

/// Of each structure, the cell with its slowest operation. Queries count only if nothing updates.
cell_list slowest_cells(const cell_list& cells) {
    cell_list timed = having(cells, latency());
    if (std::ranges::any_of(timed,
                            [](const cell_result* cell) { return cell->workload.updates > 0; })) {
        std::erase_if(timed, [](const cell_result* cell) { return cell->workload.updates == 0; });
    }
    std::map<std::string, const cell_result*> slowest;
    for (const cell_result* cell : timed) {
        const cell_result*& known = slowest.try_emplace(cell->label(), cell).first->second;
        known =
            cell->find(latency().field)->value > known->find(latency().field)->value ? cell : known;
    }
    std::erase_if(timed, [&](const cell_result* cell) { return slowest[cell->label()] != cell; });
    return timed;
}

class overview_maker {
public:
    overview_maker(const cell_list& cells, bool names_part)
        : groups_(grouped(cells, grouping::workload)) {
        const cell_result& first = *cells.front();
        made_.heading = fmt::format("{}{}: n = {}, σ = {}, H₀ = {:.2f} bits per symbol",
                                    names_part ? first.part + ": " : "", first.input.name,
                                    first.input.n, first.input.sigma, first.input.h0);
        add_rows(cells);
        // The space is that after one workload: the first of those that most structures have run.
        for (const cell_list& group : groups_) {
            const cell_list sized = having(group, space());
            sizes_ = sized.size() > sizes_.size() ? sized : sizes_;
        }
        add_column("space", space(), sizes_);
        for (const cell_list& group : groups_) {
            add_column(group.front()->workload.title, time(), group);
        }
        const cell_list slowest = slowest_cells(cells);
        const bool only_updates = std::ranges::all_of(slowest, [](const cell_result* cell) {
            return cell->workload.updates >= cell->workload.operations;
        });
        add_column(only_updates ? "slowest update" : "slowest operation", latency(), slowest);

        has_static_ = std::ranges::any_of(cells, &cell_result::is_static) &&
                      !std::ranges::all_of(cells, &cell_result::is_static);
        say_who_is_fastest();
        say_who_is_smallest();
        place_the_reference();
    }

    [[nodiscard]] const overview& made() const { return made_; }

private:
    void add_rows(const cell_list& cells) {
        std::map<std::string, const cell_result*> seen;
        // A group may lack a structure, so the longest one gives the order.
        cell_list ordered = *std::ranges::max_element(groups_, {}, &cell_list::size);
        ordered.insert(ordered.end(), cells.begin(), cells.end());
        std::erase_if(ordered, [&](const cell_result* cell) {
            return std::ranges::none_of(cells,
                                        [cell](const cell_result* other) {
                                            return other->state != status::unsupported &&
                                                   other->label() == cell->label();
                                        }) ||
                   !seen.emplace(cell->label(), cell).second;
        });
        for (const cell_result* cell : ordered) {
            const bool is_shared = std::ranges::count_if(ordered, [cell](const cell_result* other) {
                                       return title_of(*other) == title_of(*cell);
                                   }) > 1;
            titles_[cell->label()] =
                title_of(*cell) + (is_shared ? " (" + cell->label() + ")" : "");
            made_.rows.push_back({cell->label(), titles_[cell->label()]});
        }
    }

    void add_column(const std::string& title, const declared_measure& measure,
                    const cell_list& cells) {
        if (having(cells, measure).empty() &&
            std::ranges::none_of(cells, is_failure, &cell_result::state)) {
            return;
        }
        made_.columns.push_back({title, measure.key});
        for (overview::row& row : made_.rows) {
            const auto found = std::ranges::find(cells, row.structure, &cell_result::label);
            row.cells.push_back(found != cells.end() ? (*found)->id : "");
        }
    }

    /// The best of the cells. Static structures are left out beside dynamic ones, as they would
    /// always win.
    [[nodiscard]] std::optional<rival_ratio> best_of(cell_list cells,
                                                     const declared_measure& measure) const {
        std::erase_if(cells,
                      [this](const cell_result* cell) { return has_static_ && cell->is_static; });
        return best_in_group(having(cells, measure), measure);
    }

    [[nodiscard]] const char* field() const { return has_static_ ? " dynamic structure" : ""; }
    [[nodiscard]] std::string title(const cell_result* cell) const {
        return in_sentence(titles_.at(cell->label()));
    }

    void say_who_is_fastest() {
        std::map<std::string, std::vector<rival_ratio>> wins;
        std::vector<std::string> undecided;
        for (const cell_list& group : groups_) {
            if (const auto best = best_of(group, time()); best && best->is_clear()) {
                wins[title(best->first)].push_back(*best);
            } else if (best) {
                undecided.push_back(group.front()->workload.title);
            }
        }
        for (const auto& [winner, speedups] : wins) {
            std::vector<std::string> workloads;
            for (const rival_ratio& each : speedups) {
                workloads.push_back(each.first->workload.title);
            }
            const auto [least, most] = std::ranges::minmax(speedups, {}, &rival_ratio::ratio);
            const int digits = least.ratio < 1.2 ? 3 : 2;  // or a small speed-up would print as 1.0
            const std::string from = format_figure(least.ratio, digits);
            const std::string to = format_figure(most.ratio, digits);
            made_.sentences.push_back(
                fmt::format("{} is the fastest{} at {}, {} times as fast as the next.", winner,
                            field(), in_words(workloads, "workloads"),
                            from == to ? from : fmt::format("{} to {}", from, to)));
        }
        if (!undecided.empty()) {
            made_.sentences.push_back(
                fmt::format("At {}, this run cannot tell which is the fastest.",
                            in_words(undecided, "workloads")));
        }
    }

    void say_who_is_smallest() {
        if (const auto best = best_of(sizes_, space()); best && best->is_clear()) {
            made_.sentences.push_back(
                fmt::format("{} is the smallest{}, at {} bits per symbol.", title(best->first),
                            field(), format_figure(best->first->find(space().field)->value)));
        }
    }

    /// Says which structures the reference clearly beats, or loses to, in every workload that both
    /// have run.
    void place_the_reference() {
        std::string reference;
        std::map<std::string, std::pair<bool, bool>> outcomes;  // is always faster, always slower
        for (const cell_list& group : groups_) {
            for (const cell_result* cell : group) {
                if (!cell->time || cell->time->reference != cell->label()) {
                    continue;
                }
                reference = title(cell);
                for (const auto& [rival, ratio] : cell->time->over) {
                    auto& [wins, loses] = outcomes.try_emplace(rival, true, true).first->second;
                    wins = wins && ratio.high.value_or(1) < 1;
                    loses = loses && ratio.low.value_or(1) > 1;
                }
            }
        }
        std::vector<std::string> slower;
        std::vector<std::string> faster;
        for (const overview::row& row : made_.rows) {
            const auto [wins, loses] = outcomes[row.structure];
            slower.insert(slower.end(), wins ? 1 : 0, in_sentence(row.title));
            faster.insert(faster.end(), loses ? 1 : 0, in_sentence(row.title));
        }
        for (const auto& [how, names] : {std::pair{"faster", slower}, {"slower", faster}}) {
            if (!names.empty() && made_.rows.size() > 2) {
                made_.sentences.push_back(fmt::format(
                    "{} is {} than {}{}.", reference, how, in_words(names, "of the others"),
                    groups_.size() > 1 ? " in every workload" : ""));
            }
        }
    }

    std::vector<cell_list> groups_;
    overview made_;
    std::map<std::string, std::string> titles_;  // by the structures' labels
    cell_list sizes_;
    bool has_static_ = false;
};

}  // namespace

std::vector<overview> overviews_of(const run_result& run) {
    const cell_list cells = all_cells(run);
    const bool has_parts = grouped(cells, grouping::part).size() > 1;
    std::vector<overview> all;
    for (const cell_list& input : grouped(cells, grouping::input)) {
        if (const overview_maker maker(input, has_parts); !maker.made().columns.empty()) {
            all.push_back(maker.made());
        }
    }
    return all;
}

}  // namespace dynseq::bench
