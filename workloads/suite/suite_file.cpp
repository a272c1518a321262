#include "workloads/suite/suite_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "workloads/suite/input_sources.hpp"
#include "workloads/suite/sweep.hpp"

namespace dynseq::bench {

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
        const auto list = object.find(key);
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
    const json_node root = json_node::read_file(path);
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
        const std::string own = entry.value().is_string() ? existing_file(entry, path) : path;
        const suite part =
            read_suite(entry.value().is_string() ? json_node::read_file(own) : entry, own, guess);
        if (std::ranges::find(file.parts, part.name, &suite::name) != file.parts.end()) {
            entry.fail(fmt::format(R"(a second part is called "{}". Give it a "name" of its own.)",
                                   part.name));
        }
        cells += part.structures.size() * part.inputs.size() * part.workloads.size();
        check_cell_count(entry, cells);
        file.parts.push_back(part);
    }
    return file;
}

}  // namespace dynseq::bench
