// Writes the JSON Schema of a suite from the very parameter lists that the parser works from.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "experiments/cli/commands.hpp"
#include "workloads/inputs/corpora.hpp"
#include "workloads/inputs/file_formats.hpp"
#include "workloads/inputs/generators.hpp"
#include "workloads/suite/measures.hpp"
#include "workloads/suite/sweep.hpp"

namespace dynseq::bench {
namespace {

json text() { return {{"type", "string"}}; }
json among(const json& names) { return {{"enum", names}}; }
json any_of(const json& choices) { return {{"anyOf", choices}}; }

/// Any value stands for a list of itself.
json one_or_list(const json& item) {
    return any_of(json::array({item, {{"type", "array"}, {"minItems", 1}, {"items", item}}}));
}

json value_schema(const parameter& wanted) {
    if (wanted.kind == parameter::type::flag) {
        return {{"type", "boolean"}};
    }
    json plain{{"type", wanted.kind == parameter::type::real ? "number" : "integer"},
               {"minimum", json_of(wanted.min)},
               {"maximum", json_of(wanted.max)}};
    if (!wanted.choices.empty()) {
        plain = among(json::array());
        std::ranges::transform(wanted.choices, std::back_inserter(plain["enum"]), json_of);
    } else if (wanted.kind == parameter::type::choice) {
        plain = text();
    }
    if (wanted.takes_symbol) {
        plain = any_of(json::array(
            {plain, {{"type", "integer"}, {"minimum", 0}, {"maximum", limits::sigma - 1}}}));
    } else if (wanted.takes_multiple) {
        plain = any_of(json::array({plain, {{"type", "string"}, {"pattern", "^[0-9.eE+-]*n$"}}}));
    }
    return wanted.kind == parameter::type::choice
               ? plain
               : any_of(json::array({plain, {{"$ref", "#/$defs/spelt"}}}));
}

json object_of(json properties, const parameter_list& parameters, json required,
               bool sweeps = true) {
    for (const parameter& each : parameters) {
        properties[each.name] =
            sweeps || each.name == "seed" ? one_or_list(value_schema(each)) : value_schema(each);
        properties[each.name]["description"] = each.help;
        if (each.required) {
            required.push_back(each.name);
        }
    }
    return {{"type", "object"},
            {"properties", properties},
            {"required", required},
            {"additionalProperties", false}};
}

json keys(std::initializer_list<const char*> names) {
    return json(std::vector<std::string>(names.begin(), names.end()));
}

json with_title(json schema) {
    schema["properties"]["title"] = text();
    return schema;
}

json with_layout(json schema) {
    for (const std::string kind : {"figure", "table"}) {
        const json item{{"$ref", "#/$defs/" + kind}};
        schema["properties"][kind + "s"] =
            any_of(json::array({item, {{"type", "array"}, {"items", item}}}));
    }
    schema["properties"]["titles"] = {{"$ref", "#/$defs/titles"}};
    return schema;
}

json input_schema(problem task) {
    const auto with_shared = [task](parameter_list keys) {
        std::ranges::copy(transform_parameters(task), std::back_inserter(keys));
        return keys;
    };
    json forms = json::array();
    for (const generator& each : generators(task)) {
        forms.push_back(object_of(
            {{"name", text()},
             {"generator",
              any_of(json::array({{{"const", each.name}},
                                  {{"type", "array"}, {"contains", {{"const", each.name}}}}}))}},
            with_shared(each.parameters), keys({"generator"})));
    }
    if (task != problem::sums) {
        for (const auto& [key, value] : {std::pair{"file", text()},
                                         {"files", text()},
                                         {"corpus", among(names_of(corpora()))}}) {
            forms.push_back(object_of({{"name", text()},
                                       {key, one_or_list(value)},
                                       {"member", one_or_list(text())},
                                       {"optional", {{"type", "boolean"}}}},
                                      with_shared(file_parameters()), keys({key})));
        }
    }
    if (task == problem::string) {
        forms.push_back(object_of({{"name", text()},
                                   {"trace", one_or_list(text())},
                                   {"member", one_or_list(text())},
                                   {"optional", {{"type", "boolean"}}}},
                                  with_shared(unpacking_parameters()), keys({"trace"})));
    }
    std::ranges::transform(forms, forms.begin(), with_title);
    forms.insert(forms.end(), task == problem::sums ? 0 : 1, text());
    return any_of(forms);
}

json workload_schema(problem task) {
    json forms = json::array();
    for (const workload_kind_info& each : workload_kinds(task)) {
        json properties{{"name", text()}, {"kind", {{"const", each.name}}}};
        if (each.kind == workload_kind::mix) {
            properties["mix"] = object_of(json::object(), mix_parameters(task), keys({}));
        }
        forms.push_back(object_of(properties, each.parameters,
                                  keys({each.kind == workload_kind::mix ? "mix" : "kind"})));
    }
    std::ranges::transform(forms, forms.begin(), with_title);
    forms.push_back(among(workload_names(task)));
    return any_of(forms);
}

json suite_schema(const problem_info& task) {
    const auto defined = [&task](const char* what) {
        return json{{"$ref", fmt::format("#/$defs/{}-{}", task.name, what)}};
    };
    return object_of({{"$schema", text()},
                      {"name", text()},
                      {"description", text()},
                      {"reference", text()},
                      {"problem", {{"const", task.name}}},
                      {"structures", one_or_list({{"$ref", "#/$defs/structure"}})},
                      {"inputs", one_or_list(defined("input"))},
                      {"workloads", one_or_list(defined("workload"))},
                      {"measure", one_or_list(among(measure_names()))},
                      {"exclude", one_or_list(text())},
                      {"targets", one_or_list({{"$ref", "#/$defs/target"}})},
                      {"bounds", one_or_list({{"$ref", "#/$defs/bounds"}})}},
                     suite_parameters(), keys({"inputs"}), false);
}

json shared_definitions() {
    const json number{{"type", "number"}};
    return {{"spelt",
             {{"type", "string"}, {"pattern", R"(^([0-9]+(\^[0-9]+)?|[0-9.]+[eE][+-]?[0-9]+)$)"}}},
            // Which structures there are, and their parameters, depends on the plugins of a build.
            {"structure", any_of(json::array({text(), object_of({{"name", text()},
                                                                 {"title", text()},
                                                                 {"params", {{"type", "object"}}}},
                                                                {}, keys({"name"}))}))},
            {"target", object_of({{"cells", text()},
                                  {"figure", among(measure_keys())},
                                  {"at_most", number},
                                  {"times_better", number},
                                  {"than", text()}},
                                 {}, keys({"cells", "figure"}))},
            {"bounds", object_of({{"group", text()},
                                  {"work", text()},
                                  {"space", text()},
                                  {"queries", text()},
                                  {"updates", text()},
                                  {"caveat", text()},
                                  {"structures", one_or_list(text())}},
                                 {}, keys({"group", "work", "space", "queries", "updates"}))}};
}

}  // namespace

int schema_command() {
    json definitions = shared_definitions();
    definitions.update(json::parse(
#include "layout_schema.json.inc"
        ));
    json suites = json::array();
    for (const problem_info& task : problems) {
        definitions[fmt::format("{}-input", task.name)] = input_schema(task.kind);
        definitions[fmt::format("{}-workload", task.name)] = workload_schema(task.kind);
        suites.push_back(with_layout(suite_schema(task)));
    }
    definitions["suite"] = any_of(suites);
    const json suite{{"$ref", "#/$defs/suite"}};
    const json parts = one_or_list(any_of(json::array({text(), suite})));
    const json whole = with_layout(object_of(
        {{"$schema", text()}, {"name", text()}, {"description", text()}, {"parts", parts}}, {},
        keys({"parts"})));
    json layout =
        with_layout(object_of({{"$schema", text()}, {"description", text()}}, {}, keys({})));
    layout["anyOf"] = {{{"required", keys({"figures"})}},
                       {{"required", keys({"tables"})}},
                       {{"required", keys({"titles"})}}};
    const json schema{{"$schema", "https://json-schema.org/draft/2020-12/schema"},
                      {"title", "A suite of dynseq-bench, or a layout of dynseq-report"},
                      {"anyOf", json::array({suite, whole, layout})},
                      {"$defs", definitions}};
    fmt::print("{}\n", schema.dump());
    return exit_ok;
}

}  // namespace dynseq::bench
