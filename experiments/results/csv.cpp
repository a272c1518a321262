#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <regex>
#include <sstream>
#include <vector>

#include "experiments/results/exports.hpp"
#include "workloads/suite/measures.hpp"

namespace dynseq::bench {
namespace {

struct column {
    std::string name;
    json::json_pointer field;
};

/// The columns that have been released keep their places, for readers who count them. Each is the
/// key of a measure, or a field of the cell that is named after its end, or NAME=FIELD.
constexpr const char* released_columns = R"(
    /structure /params input=/input/name /input/n /input/sigma /input/h0 workload=/workload/name
    /status ns_per_op /time/ns_per_op_low /time/ns_per_op_high bits_per_symbol peak_bits_per_symbol
    p50_ns p99_ns p9999_ns max_ns /latency/raw_max_ns /checksum /message /workload/operations
    /space/bytes /space/peak_bytes resident_bits_per_symbol claimed_bits_per_symbol /part /problem
    /machine /input/settings/d /input/settings/k h1=/input/hk/1 h2=/input/hk/2 h3=/input/hk/3
    h4=/input/hk/4 nodes_mean nodes_max words_mean words_max splits_mean splits_max merges_mean
    merges_max migrated_mean migrated_max payload_bytes=/space/components/payload
    blocks_bytes=/space/components/blocks tree_bytes=/space/components/tree
    counts_bytes=/space/components/counts tables_bytes=/space/components/tables
    reserve_bytes=/space/components/reserve other_bytes=/space/components/other /input/runs
    bits_per_run ratio /time/ratio_low /time/ratio_high)";

column column_for(const std::string& word) {
    if (const declared_measure* measure = find_measure(word)) {
        return {word, json::json_pointer(measure->field)};
    }
    const std::size_t start = word.find('/');
    const json::json_pointer field(word.substr(start));
    return {start == 0 ? field.back() : word.substr(0, start - 1), field};
}

/// Any other measure follows them, if a cell has it.
std::vector<column> csv_columns(const json& cells) {
    std::vector<column> columns;
    std::istringstream words(released_columns);
    for (std::string word; words >> word;) {
        columns.push_back(column_for(word));
    }
    std::vector<std::string> later = measure_keys();
    later.insert(later.end(), {"misses_source=/misses/source", "/input/seed", "/marks"});
    for (const std::string& key : later) {
        const column own = column_for(key);
        if (std::ranges::count(columns, key, &column::name) == 0 &&
            std::ranges::any_of(cells,
                                [&](const json& cell) { return cell.contains(own.field); })) {
            columns.push_back(own);
        }
    }
    return columns;
}

std::string csv_text(const std::string& text) {
    // A spreadsheet would take these for the start of a formula. It may skip spaces and quotes
    // before one, and in many languages it ends a field at a semicolon.
    static const std::regex formula(R"((^|[;\t\r\n])(?=[\s"]*[-=+@]))");
    std::string field;
    for (const char c : std::regex_replace(text, formula, "$1'")) {
        field.append(c == '"' ? 2 : 1, c);
    }
    return field.find_first_of(",\"\r\n") == std::string::npos ? field : '"' + field + '"';
}

std::string csv_field(const json& cell, const json::json_pointer& field) {
    if (!cell.contains(field)) {
        return "";
    }
    const json& value = cell.at(field);
    if (value.is_array()) {  // the marks
        std::string names;
        for (const json& each : value) {
            names += (names.empty() ? "" : " ") + each.at("name").get<std::string>();
        }
        return names;
    }
    if (value.is_string()) {
        return csv_text(value.get<std::string>());
    }
    return value.is_number_float() ? fmt::format("{:.7g}", value.get<double>()) : value.dump();
}

}  // namespace

std::string to_csv(const json& record) {
    const auto columns = csv_columns(record.at("cells"));
    std::string text = fmt::format("{}\n", fmt::join(names_of(columns), ","));
    for (const json& cell : record.at("cells")) {
        for (const column& each : columns) {
            text += csv_field(cell, each.field) + (&each == &columns.back() ? "\n" : ",");
        }
    }
    return text;
}

}  // namespace dynseq::bench
