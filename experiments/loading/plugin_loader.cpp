#include "experiments/loading/plugin_loader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "experiments/loading/catalog.hpp"
#include "experiments/loading/shared_objects.hpp"
#include "experiments/system/build_info.hpp"
#include "workloads/digest.hpp"
#include "workloads/suite/json_file.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

struct known_module : built_module {
    std::uint32_t hash;
};

std::vector<loaded_plugin>& all_plugins() {
    static std::vector<loaded_plugin> all;
    return all;
}

std::string path_of(const module_recipe& recipe) {
    return recipe.set.name + "/" + recipe.name + ".so";
}

/// Builds those of the modules that this run has not yet built, and returns the last recipe's.
const known_module& modules_for(const std::vector<module_recipe>& recipes) {
    static std::map<std::string, known_module> known;
    std::map<std::string, module_recipe> missing;
    for (const module_recipe& each : recipes) {
        if (!known.contains(path_of(each))) {
            missing.emplace(path_of(each), each);
        }
    }
    const auto values = std::views::values(missing);
    for (auto wanted = missing.begin();
         const built_module& made : build_modules({values.begin(), values.end()})) {
        known[wanted++->first] = {made, file_digest(made.object)};
    }
    return known.at(path_of(recipes.back()));
}

/// A suffix for a module's name if valgrind's set drops some of its flags, and so changes its code.
std::string suffix_for(const instruction_set& set, const word_list& flags) {
    const word_list all = flags + words_of(std::string(this_build().flags));
    return set.allowed(all) != all ? "-valgrind" : "";
}

word_list flags_of(const plugin_sources& sources) {
    return sources.flags + sources.c_flags + sources.cxx_flags;
}

module_recipe plugin_recipe(const std::string& file, const instruction_set& set) {
    const plugin_sources sources = sources_of(file);
    const std::string path = fs::weakly_canonical(fs::absolute(file));
    std::string name = fs::path(file).filename();
    std::ranges::replace_if(
        name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '.'; }, '_');
    return {fmt::format("{}-{:08x}{}", name, digest(symbol_view(path.data(), path.size(), 8)),
                        suffix_for(set, flags_of(sources))),
            sources, set};
}

/// How to build a bundled adapter. One that counts work is never timed, so it is optimized less.
module_recipe adapter_recipe(const std::string& adapter, const instruction_set& set,
                             bool counts_work = false, const word_list& compiled = {}) {
    word_list flags = words_of(std::string(this_build().adapter_flags));
    std::string name = fs::path(adapter).stem();
    if (!compiled.empty()) {
        flags.push_back(fmt::format("-DDYNSEQ_PARAMETERS=.{}", fmt::join(compiled, ",.")));
        name += fmt::format("-{}", fmt::join(compiled, "-"));
    }
    return {
        name + (counts_work ? "-counted" : "") + suffix_for(set, {}),
        {source_folder(), {adapter}, flags + words_of(counts_work ? "-DDYNSEQ_COUNTED -O1" : "")},
        set,
        true};
}

/// How to build the requested code. A shared object and code in the executable have no recipe.
std::optional<module_recipe> recipe_for(const code_request& request) {
    if (const loaded_plugin* plugin = plugin_of(*request.kind)) {
        return is_plugin_source(plugin->file)
                   ? std::optional(plugin_recipe(plugin->file, request.set))
                   : std::nullopt;
    }
    if (request.kind->adapter.empty()) {
        return std::nullopt;
    }
    word_list compiled;
    for (const parameter& key : request.kind->parameters) {
        if (key.is_compiled && request.params.at(key.name) != key.fallback) {
            compiled.push_back(key.name + "=" + to_text(request.params.at(key.name)));
        }
    }
    return adapter_recipe(request.kind->adapter, request.set, request.counts_work, compiled);
}

template <class Step>
void for_plugin(const std::string& file, Step step) {
    try {
        step();
    } catch (const user_error& error) {
        throw user_error(fmt::format("the plugin {} {}", file, error.what()));
    }
}

/// Opens a shared object, and returns the names of the structures that it registers.
std::vector<std::string> add_structures(const std::string& object) {
    const std::vector<std::string> before = names_of(registered_structures());
    {
        const muted_streams muted;  // the standard output may be a result
        open_object(object);
    }
    std::vector<std::string> added;
    try {
        std::ranges::set_difference(names_of(registered_structures()), before,
                                    std::back_inserter(added));
    } catch (const user_error& error) {
        throw user_error(fmt::format("repeats a name: {}", error.what()));
    }
    if (added.empty()) {
        throw user_error(
            "adds no structure: it lacks the symbol dynseq_plugin_entry or "
            "dynseq_plugin_entry_v2 and has no dynseq::bench::registration.");
    }
    return added;
}

void load_adapters(std::vector<std::string> adapters) {
    std::erase_if(adapters, [](const std::string& each) { return !missing_for(each).empty(); });
    std::vector<module_recipe> recipes;
    recipes.reserve(adapters.size());
    for (const std::string& each : adapters) {
        recipes.push_back(adapter_recipe(each, measured_set()));
    }
    for (const module_recipe& each : recipes) {
        modules_for(recipes);
        const std::string& adapter = each.sources.files.front();
        for_plugin(adapter, [&] {
            for (const std::string& name : add_structures(modules_for({each}).object)) {
                set_adapter(name, adapter);
            }
        });
    }
}

}  // namespace

bool is_plugin_file(const std::string& file) {
    const std::string name = file.substr(0, file.find_last_not_of(".0123456789") + 1);
    return is_plugin_source(file) || name.ends_with(".so");
}

/// Each plugin is tried in a fork before any is opened, as a library that one has loaded would
/// otherwise be missing from the next one's list.
void load_plugins(std::vector<std::string> files) {
    load_adapters(register_catalog());
    files.insert(files.end(), this_build().plugins.begin(), this_build().plugins.end());
    std::vector<std::pair<loaded_plugin, built_module>> prepared;
    std::set<fs::path> given;
    for (const std::string& file : files) {
        if (std::error_code ignored; !fs::is_regular_file(file, ignored)) {
            throw user_error(fmt::format("there is no plugin {}. Check the path.", file));
        }
        if (!given.insert(fs::canonical(file)).second) {
            throw user_error(fmt::format("the plugin {} is given twice.", file));
        }
        const auto recipe = is_plugin_source(file)
                                ? std::optional(plugin_recipe(file, measured_set()))
                                : std::nullopt;
        for_plugin(file, [&] {
            built_module code =
                recipe ? built_module(modules_for({*recipe})) : built_module{fs::absolute(file)};
            loaded_plugin plugin{file,
                                 file_digest(file),
                                 recipe ? flags_of(recipe->sources) : word_list(),
                                 file_digest(code.object),
                                 {},
                                 {}};
            for (const std::string& library : try_object(code.object)) {
                plugin.libraries[library] = file_digest(library);
                code.linked.push_back(library);
            }
            prepared.emplace_back(plugin, code);
        });
    }
    for (auto& each : prepared) {
        for_plugin(each.first.file, [&each] {
            each.first.structures = add_structures(each.second.object);
            require_loaded(each.second.linked);
        });
        all_plugins().push_back(each.first);
    }
}

void load_all_adapters() { load_adapters(bundled_adapters()); }

const std::vector<loaded_plugin>& loaded_plugins() { return all_plugins(); }

const loaded_plugin* plugin_of(const structure& kind) {
    const auto found = std::ranges::find_if(all_plugins(), [&](const loaded_plugin& each) {
        return std::ranges::count(each.structures, kind.name) > 0;
    });
    return found != all_plugins().end() ? &*found : nullptr;
}

std::map<std::string, fs::path> prepare_code(const std::vector<code_request>& requests) {
    std::vector<module_recipe> bundled;
    std::vector<module_recipe> all;
    for (const code_request& each : requests) {
        if (const auto recipe = recipe_for(each)) {
            all.push_back(*recipe);
            bundled.insert(bundled.end(), recipe->is_bundled ? 1 : 0, *recipe);
        }
    }
    if (!bundled.empty()) {
        modules_for(bundled);
    }
    std::map<std::string, fs::path> files;
    for (const module_recipe& each : all) {
        for_plugin(each.sources.files.front(),
                   [&] { files[path_of(each)] = modules_for({each}).object; });
    }
    return files;
}

structure_code code_of(const code_request& request, unsigned placement) {
    const loaded_plugin* const plugin = plugin_of(*request.kind);
    structure_code code{.files = plugin != nullptr ? plugin->libraries : file_hashes()};
    if (const auto recipe = recipe_for(request)) {
        const known_module& made = modules_for({*recipe});
        const bool moves = placement > 0 && !made.link.words.empty();
        code.object = moves ? link_placed(made.link, placement) : made.object;
        code.files[made.object] = made.hash;
    } else if (plugin != nullptr) {
        code.object = fs::absolute(plugin->file);
        code.files[code.object] = plugin->object_hash;
    }
    return code;
}

std::uint32_t code_hash(const code_request& request) {
    static const std::uint32_t of_executable = file_digest("/proc/self/exe");
    std::vector<std::uint32_t> hashes;
    for (const auto& [file, hash] : code_of(request).files) {
        hashes.push_back(hash);
    }
    std::ranges::sort(hashes);  // a temporary folder's name decides the order of the files
    return hashes.empty() ? of_executable : digest(hashes);
}

bool is_movable(const code_request& request) {
    const auto recipe = recipe_for(request);
    return recipe && !modules_for({*recipe}).link.words.empty();
}

void reopen_plugin(const structure_code& code) {
    for (const auto& [file, hash] : code.files) {
        if (file_digest(file) != hash) {
            throw user_error(fmt::format("{} has changed since the run began", file));
        }
    }
    if (!code.object.empty()) {
        open_object(code.object);
    }
}

}  // namespace dynseq::bench
