#include "workloads/suite/input_sources.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <glob.h>

#include <algorithm>
#include <filesystem>
#include <regex>

#include "workloads/inputs/corpora.hpp"
#include "workloads/inputs/file_kinds.hpp"
#include "workloads/inputs/raw_file.hpp"
#include "workloads/suite/sweep.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

using path_list = std::vector<std::string>;

path_list corpus_paths(const json_node& node) {
    const corpus& wanted =
        *std::ranges::find(corpora(), node.one_of("corpus", names_of(corpora())), &corpus::name);
    path_list paths = wanted.paths();
    if (const auto absent = std::ranges::find_if_not(paths, is_readable); absent != paths.end()) {
        node.fail(
            fmt::format("{} is missing. Install the package {}, or set DYNSEQ_CORPORA to a "
                        "folder that holds {}.",
                        *absent, wanted.package, fmt::join(wanted.files, ", ")));
    }
    return paths;
}

/// In the order of their names' bytes, whatever the locale.
path_list matching_files(const json_node& node, const std::string& suite_path) {
    const fs::path folder = fs::path(suite_path).parent_path();
    if (node.text().find_first_of("*?[") == std::string::npos ||
        is_readable(folder / node.text())) {
        return {existing_file(node, suite_path)};
    }
    const fs::path literal =
        std::regex_replace(folder.string(), std::regex(R"([*?[\\])"), R"(\$&)");
    glob_t found{};
    path_list paths;
    if (glob((literal / node.text()).c_str(), GLOB_NOSORT, nullptr, &found) == 0) {
        std::copy_if(
            found.gl_pathv, found.gl_pathv + found.gl_pathc, std::back_inserter(paths),
            [](const char* path) { return is_readable(path) && !is_desktop_litter(path); });
    }
    globfree(&found);
    if (paths.empty()) {
        node.fail(
            fmt::format("no file matches {}. Give a pattern relative to the suite, or absolute.",
                        (folder / node.text()).string()));
    }
    std::ranges::sort(paths);
    return paths;
}

path_list paths_of(const json_node& node, const std::string& key, const std::string& suite_path) {
    if (key != "files") {
        return key == "corpus" ? corpus_paths(node) : path_list{existing_file(node, suite_path)};
    }
    path_list paths;
    for (const json_node& item : node.items()) {
        std::ranges::copy(matching_files(item, suite_path), std::back_inserter(paths));
    }
    return paths;
}

std::string last_part(const std::string& path) { return fs::path(path).filename(); }

/// The file's name, or if another has that too, its path. An absolute path is private, so it keeps
/// only the folders that tell it from the others.
std::string name_among(const std::string& path, const std::vector<json_node>& items) {
    for (std::size_t cut = path.rfind('/'); cut != std::string::npos;
         cut = cut > 0 && path.starts_with('/') ? path.rfind('/', cut - 1) : std::string::npos) {
        if (cut == 0 || std::ranges::count_if(items, [&](const json_node& other) {
                            return ("/" + other.text()).ends_with(path.substr(cut));
                        }) == 1) {
            return path.substr(cut + 1);
        }
    }
    return path;
}

std::vector<input_source> named_sources(const json_node& list, const std::string& key) {
    const std::vector<json_node> items = list.items();
    if (key == "files") {
        const std::string more =
            items.size() > 1 ? fmt::format(" and {} more", items.size() - 1) : "";
        return {{list, items.front().text() + more, last_part(items.front().text()) + more, {}}};
    }
    std::vector<input_source> sources;
    for (const json_node& item : items) {
        const std::string name = name_among(item.text(), items);
        sources.push_back({item, item.text(), name == standard_input_name ? "stdin" : name, {}});
    }
    return sources;
}

}  // namespace

std::vector<input_source> read_sources(const json_node& entry, const std::string& key,
                                       const std::string& suite_path,
                                       std::vector<std::string>& left_out) {
    std::vector<input_source> sources = named_sources(entry.require(key, ""), key);
    if (key == "generator") {
        return sources;
    }
    const auto optional = entry.find("optional");
    const bool may_lack =
        optional && std::get<bool>(read_value(*optional, parameter::flag("optional", false, "")));
    for (input_source& each : sources) {
        try {
            each.files.paths = paths_of(each.node, key, suite_path);
        } catch (const user_error& error) {
            if (!may_lack) {
                throw;
            }
            left_out.emplace_back(error.what());
        }
    }
    const auto members = entry.find("member");
    if (!members) {
        return sources;
    }
    check_cell_count(*members, sources.size() * members->items().size());
    std::vector<input_source> swept;
    for (const input_source& each : sources) {
        for (const json_node& member : members->items()) {
            swept.push_back(each);
            swept.back().files.member = member.text();
            swept.back().name += ":" + member.text();
        }
    }
    return swept;
}

std::string existing_file(const json_node& node, const std::string& suite_path) {
    std::string path = fs::path(suite_path).parent_path() / node.text();
    std::error_code ignored;
    if (node.text() == standard_input_name) {  // unless a file has that name
        return fs::is_regular_file(path, ignored) ? fs::absolute(path).string() : node.text();
    }
    if (!is_readable(path)) {
        node.fail(fmt::format(
            fs::is_directory(path, ignored)
                ? fmt::runtime(R"({0} is a folder. Use "files": "{1}/*" to join what it holds.)")
                : fmt::runtime(
                      "there is no file {}. Give a path relative to the suite, or absolute."),
            path, node.text()));
    }
    return path;
}

}  // namespace dynseq::bench
