#include "workloads/suite/suite_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "workloads/inputs/raw_file.hpp"
#include "workloads/suite/input_sources.hpp"
#include "workloads/suite/sweep.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

/// Reads a suite's JSON, with a hint if the user seems to have given a data file instead.
json_node read_root(const std::string& path) {
    const auto refusal = [&path](const std::string& why) {
        return user_error(fmt::format(
            "{0} is no suite. To measure the structures on its content, use --file {0}\n{1}", path,
            why));
    };
    std::optional<json_node> root;
    try {
        root = json_node::read_file(path);
    } catch (const user_error& error) {
        if (path.ends_with(".json") || !is_readable(path)) {
            throw;
        }
        throw refusal(fmt::format("As a suite: {}", error.what()));
    }
    if (const json& value = root->value();
        std::ranges::none_of(std::array{"inputs", "parts", "structures", "workloads"},
                             [&value](const char* key) { return value.contains(key); })) {
        throw refusal(R"(A suite is an object in { } with the key "inputs".)");
    }
    return *root;
}

}  // namespace

json suite_file::document() const {
    json whole = root.value();
    if (has_parts) {
        whole["parts"] = json::array();
        for (const suite& part : parts) {
            whole["parts"].push_back(part.document.value());
            whole["parts"].back()["name"] = part.name;
        }
    }
    return whole;
}

std::set<std::string> corpora_named_in(const std::string& path) {
    const json_node root = json_node::read_file(path);
    const auto items_at = [](const json_node& object, const char* key) {
        const auto list = object.value().is_string() ? std::nullopt : object.find(key);
        return list ? list->items() : std::vector<json_node>();
    };
    std::set<std::string> names;
    for (const json_node& entry :
         root.find("parts") ? items_at(root, "parts") : std::vector{root}) {
        const json_node part =
            entry.value().is_string() ? json_node::read_file(existing_file(entry, path)) : entry;
        for (const json_node& input : items_at(part, "inputs")) {
            for (const json_node& name : items_at(input, "corpus")) {
                names.insert(name.text());
            }
        }
    }
    return names;
}

suite_file read_suite_file(const std::string& path, const problem_guess& guess) {
    const json_node root = read_root(path);
    const auto parts = root.find("parts");
    if (!parts) {
        const suite only = read_suite(root, path, guess);
        return {only.name, false, {only}, root};
    }
    root.allow_only({"$schema", "name", "description", "parts", "figures", "tables", "titles"});
    suite_file file{text_or(root, "name", std::filesystem::path(path).stem()), true, {}, root};
    check_description(root);
    std::uint64_t cells = 0;
    for (const json_node& entry : parts->items()) {
        const std::string part_path = entry.value().is_string() ? existing_file(entry, path) : path;
        const suite part = read_suite(
            entry.value().is_string() ? json_node::read_file(part_path) : entry, part_path, guess);
        if (std::ranges::find(file.parts, part.name, &suite::name) != file.parts.end()) {
            entry.fail(fmt::format(R"(a second part is called "{}". Give it a "name" of its own.)",
                                   part.name));
        }
        cells += std::max<std::size_t>(part.structures.size(), 1) * part.inputs.size() *
                 part.workloads.size();
        check_cell_count(entry, cells);
        file.parts.push_back(part);
    }
    return file;
}

}  // namespace dynseq::bench
