#include "workloads/suite/measures.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace dynseq::bench {
namespace {

declared_measure read_measure(const json& entry) {
    const std::string field = entry.at("field");
    std::optional<verdict_rule> verdict;
    if (const auto rule = entry.find("verdict"); rule != entry.end()) {
        verdict = {rule->at("label"), rule->at("threshold"), rule->value("field", field),
                   rule->value("grain", 0.0)};
    }
    return {entry.at("key"),
            entry.at("title").get<std::string>() + ", " + entry.at("unit").get<std::string>(),
            field,
            entry.at("better") == "lower",
            entry.value("timed", false),
            entry.contains("shown"),
            entry.value("shown_with", ""),
            verdict};
}

}  // namespace

const json& measure_declarations() {
    static const json all = json::parse(
#include "measures.json.inc"
    );
    return all;
}

const std::vector<declared_measure>& declared_measures() {
    static const std::vector<declared_measure> all = [] {
        std::vector<declared_measure> read;
        std::ranges::transform(measure_declarations().at("measures"), std::back_inserter(read),
                               read_measure);
        return read;
    }();
    return all;
}

std::vector<std::string> measure_keys() {
    std::vector<std::string> keys;
    std::ranges::transform(declared_measures(), std::back_inserter(keys), &declared_measure::key);
    return keys;
}

const declared_measure* find_measure(const std::string& key) {
    const auto found = std::ranges::find(declared_measures(), key, &declared_measure::key);
    return found == declared_measures().end() ? nullptr : &*found;
}

}  // namespace dynseq::bench
