#include "experiments/loading/plugin_loader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <regex>

#include "experiments/loading/shared_objects.hpp"
#include "workloads/digest.hpp"
#include "workloads/suite/json_file.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

std::vector<loaded_plugin>& all_plugins() {
    static std::vector<loaded_plugin> all;
    return all;
}

template <class Step>
void for_plugin(const std::string& file, Step step) {
    try {
        step();
    } catch (const user_error& error) {
        throw user_error(fmt::format("the plugin {} {}", file, error.what()));
    }
}

loaded_plugin prepare_plugin(const std::string& file) {
    if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) {
        throw user_error(fmt::format("there is no plugin {}. Check the path.", file));
    }
    const compiled_code code = is_plugin_source(file)
                                   ? compile_plugin(file)
                                   : compiled_code{std::filesystem::absolute(file)};
    loaded_plugin plugin{file, file_digest(file), code, file_digest(code.object), {}, {}};
    for_plugin(file, [&] {
        for (const std::string& library : try_object(code.object)) {
            plugin.libraries[library] = file_digest(library);
        }
    });
    return plugin;
}

void add_structures(loaded_plugin& plugin) {
    if (std::ranges::count(all_plugins(), plugin.code.object,
                           [](const loaded_plugin& each) { return each.code.object; }) > 0) {
        throw user_error("is given twice, and so repeats its names. Give it once.");
    }
    const std::vector<std::string> before = names_of(registered_structures());
    {
        const muted_streams muted;  // the standard output may be a result
        open_object(plugin.code.object);
    }
    word_list wanted = plugin.code.inputs;
    for (const auto& [library, hash] : plugin.libraries) {
        wanted.push_back(library);
    }
    require_loaded(wanted);
    try {
        std::ranges::set_difference(names_of(registered_structures()), before,
                                    std::back_inserter(plugin.structures));
    } catch (const user_error& error) {
        throw user_error(fmt::format("repeats a name: {}", error.what()));
    }
    if (plugin.structures.empty()) {
        throw user_error(
            "adds no structure: it lacks the symbol dynseq_plugin_entry or dynseq_plugin_entry_v2, "
            "and has no dynseq::bench::registration.");
    }
}

/// Null for code that is built in. A part of the harness counts as a plugin here.
const loaded_plugin* plugin_with(const structure& kind, const settings& params, bool is_metered) {
    const auto* const later = (is_metered ? kind.build_metered : kind.build).target<on_demand>();
    if (const auto part = later != nullptr ? later->recipe_for(params) : std::nullopt) {
        static std::map<recipe, loaded_plugin> compiled;
        if (!compiled.contains(*part)) {
            const compiled_code code = compile_part(*part);
            compiled[*part] = {"", 0, code, file_digest(code.object), {}, {}};
        }
        return &compiled[*part];
    }
    return plugin_of(kind);
}

}  // namespace

bool is_plugin_file(const std::string& file) {
    return is_plugin_source(file) || std::regex_search(file, std::regex(R"(\.so(\.\d+)*$)"));
}

/// All are tried before any is opened, so that each shows all of its own libraries.
void load_plugins(const std::vector<std::string>& files) {
    std::vector<loaded_plugin> prepared;
    std::ranges::transform(files, std::back_inserter(prepared), prepare_plugin);
    for (loaded_plugin& plugin : prepared) {
        for_plugin(plugin.file, [&] { add_structures(plugin); });
        all_plugins().push_back(plugin);
    }
}

const std::vector<loaded_plugin>& loaded_plugins() { return all_plugins(); }

const loaded_plugin* plugin_of(const structure& kind) {
    const auto found = std::ranges::find_if(all_plugins(), [&](const loaded_plugin& each) {
        return std::ranges::count(each.structures, kind.name) > 0;
    });
    return found != all_plugins().end() ? &*found : nullptr;
}

structure_code code_of(const structure& kind, const settings& params, bool is_metered,
                       unsigned placement) {
    const bool moves = placement > 0 && !is_metered && is_movable(kind, params);
    const loaded_plugin* const plugin = plugin_with(kind, params, is_metered);
    if (plugin == nullptr) {
        return moves ? structure_code{link_placed(own_link_command(), placement)}
                     : structure_code{};
    }
    structure_code code{
        .object = moves ? link_placed(plugin->code.link, placement) : plugin->code.object,
        .files = plugin->libraries};
    code.files[plugin->code.object] = plugin->object_hash;
    return code;
}

std::uint32_t code_hash(const structure& kind, const settings& params) {
    static const std::uint32_t of_executable = file_digest("/proc/self/exe");
    const loaded_plugin* const plugin = plugin_with(kind, params, false);
    if (plugin == nullptr) {
        return of_executable;
    }
    std::vector<std::uint32_t> hashes{plugin->object_hash};
    std::ranges::copy(std::views::values(plugin->libraries), std::back_inserter(hashes));
    return digest(hashes);
}

bool is_movable(const structure& kind, const settings& params) {
    const loaded_plugin* const plugin = plugin_with(kind, params, false);
    return !(plugin != nullptr ? plugin->code.link : own_link_command()).words.empty();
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
