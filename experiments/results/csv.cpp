#include <fmt/format.h>
#include <fmt/ranges.h>

#include <dynseq/basics/space.hpp>
#include <nlohmann/json.hpp>
#include <regex>
#include <vector>

#include "experiments/results/exports.hpp"
#include "workloads/suite/measures.hpp"

namespace dynseq::bench {
namespace {

struct column {
    std::string name;
    json::json_pointer field;
};

/// What names a cell comes first, then each measure, and then the other facts.
std::vector<column> csv_columns() {
    std::vector<column> columns;
    const auto add = [&columns](std::initializer_list<const char*> fields,
                                const std::string& end = "") {
        for (const char* field : fields) {
            columns.push_back({json::json_pointer(field).back() + end, json::json_pointer(field)});
        }
    };
    add({"/part", "/problem", "/structure", "/params"});
    columns.push_back({"input", json::json_pointer("/input/name")});
    add({"/input/n", "/input/sigma", "/input/h0"});
    columns.push_back({"workload", json::json_pointer("/workload/name")});
    add({"/status"});
    for (const declared_measure& measure : declared_measures()) {
        for (const std::string end : {"", "_low", "_high"}) {
            if (end.empty() || measure.family() == "time") {
                columns.push_back({measure.key + end, json::json_pointer(measure.field + end)});
            }
        }
    }
    add({"/latency/raw_max_ns", "/space/bytes", "/space/peak_bytes"});
    for (const auto& [name, bytes] : space_components().named()) {
        add({fmt::format("/space/components/{}", name).c_str()}, "_bytes");
    }
    add({"/workload/operations", "/input/runs", "/input/seed", "/input/settings/d",
         "/input/settings/k"});
    for (const std::string order : {"1", "2", "3", "4"}) {
        columns.push_back({"h" + order, json::json_pointer("/input/hk/" + order)});
    }
    columns.push_back({"misses_source", json::json_pointer("/misses/source")});
    add({"/machine", "/checksum", "/marks", "/message"});
    return columns;
}

std::string csv_text(const std::string& text) {
    if (text.find_first_of("-=+@,\"\r\n") == std::string::npos) {
        return text;
    }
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
    const auto columns = csv_columns();
    std::string text = fmt::format("{}\n", fmt::join(names_of(columns), ","));
    for (const json& cell : record.at("cells")) {
        for (const column& each : columns) {
            text += csv_field(cell, each.field) + (&each == &columns.back() ? "\n" : ",");
        }
    }
    return text;
}

}  // namespace dynseq::bench
