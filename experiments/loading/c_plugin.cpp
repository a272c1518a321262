#include "experiments/loading/c_plugin.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <span>

#include "experiments/loading/c_subjects.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

void require_field(bool is_there, const char* owner, const char* field) {
    if (!is_there) {
        throw user_error(fmt::format("has a {} that lacks `{}`. Set that field.", owner, field));
    }
}

/// A copy of the fields that both the plugin and the harness know. The others are zero.
template <class Table>
Table known_part(const Table& given, const char* owner) {
    require_field(given.table_size >= 2 * sizeof given.table_size, owner, "table_size");
    Table table{};
    std::memcpy(&table, &given, std::min<std::uint64_t>(given.table_size, sizeof table));
    return table;
}

/// The items before the first null.
template <class Item>
std::span<const Item* const> listed(const Item* const* list) {
    std::size_t count = 0;
    for (; list != nullptr && list[count] != nullptr; ++count) {
    }
    return {list, count};
}

parameter parameter_of(const dynseq_parameter& given) {
    require_field(given.name != nullptr && *given.name != '\0', "parameter", "name");
    const std::string help = given.description != nullptr ? given.description : "";
    const auto require = [&given](bool holds, const char* rule) {
        if (!holds) {
            throw user_error(
                fmt::format("has a parameter \"{}\", which needs {}.", given.name, rule));
        }
    };
    const auto whole = [&require](double value) {
        require(value >= 0 && value <= 0x1p53 && std::trunc(value) == value,
                "whole numbers from 0 to 2^53");
        return static_cast<std::uint64_t>(value);
    };
    if (given.type == DYNSEQ_FLAG) {
        return parameter::flag(given.name, given.usual != 0, help);
    }
    if (given.type == DYNSEQ_CHOICE) {
        const auto choices = listed(given.choices);
        require(whole(given.usual) < choices.size(), "`choices`, with the index of one in `usual`");
        return parameter::choice(given.name, choices[whole(given.usual)],
                                 {choices.begin(), choices.end()}, help);
    }
    require(given.type == DYNSEQ_INTEGER || given.type == DYNSEQ_REAL, "a `type` that is known");
    require(given.least <= given.usual && given.usual <= given.most, "least <= usual <= most");
    return given.type == DYNSEQ_REAL
               ? parameter::real(given.name, given.usual, given.least, given.most, help)
               : parameter::integer(given.name, whole(given.usual), whole(given.least),
                                    whole(given.most), help);
}

void register_table(const c_table& table) {
    require_field(table.name != nullptr && *table.name != '\0', "structure", "name");
    require_field(table.create != nullptr || table.create_v1 != nullptr, "structure", "create");
    require_field(table.size != nullptr, "structure", "size");
    if ((table.flags & ~std::uint64_t{DYNSEQ_QUERIES_WRITE | DYNSEQ_COUNTS_WORK}) != 0) {
        throw user_error("sets a flag that this dynseq-bench does not know. Use a later one.");
    }
    parameter_list parameters;
    for (const dynseq_parameter* given : listed(table.parameters)) {
        parameters.push_back(parameter_of(known_part(*given, "parameter")));
        if (std::ranges::count(parameters, parameters.back().name, &parameter::name) > 1 ||
            parameters.size() > most_c_parameters) {
            throw user_error(fmt::format(R"(has the parameter "{}" twice, or more than {} in all.)",
                                         parameters.back().name, most_c_parameters));
        }
    }
    register_c_structure(table, parameters);
}

c_table from_version_1(const dynseq_structure& old) {
    c_table table{};
    table.name = old.name;
    table.description = old.description;
    table.max_sigma = old.max_sigma;
    table.flags = old.flags & DYNSEQ_QUERIES_WRITE;
    table.create_v1 = old.create;
    table.destroy = old.destroy;
    table.size = old.size;
    table.size_in_bytes = old.size_in_bytes;
    table.access = old.access;
    table.rank = old.rank;
    table.select = old.select;
    table.insert = old.insert;
    table.erase = old.erase;
    return table;
}

void register_version_1(const dynseq_plugin* plugin) {
    if (plugin == nullptr) {
        throw user_error("returns null from dynseq_plugin_entry.");
    }
    if (plugin->version != DYNSEQ_PLUGIN_VERSION) {
        throw user_error(fmt::format(
            "has version {} of the C interface, and dynseq_plugin_entry is for version {}. Build "
            "it with this dynseq-bench's dynseq_plugin.h.",
            plugin->version, DYNSEQ_PLUGIN_VERSION));
    }
    for (const dynseq_structure& old : std::span(plugin->structures, plugin->count)) {
        register_table(from_version_1(old));
    }
}

}  // namespace

void register_c_plugin(void* library) {
    if (void* const entry = dlsym(library, "dynseq_plugin_entry_v2")) {
        const auto tables = listed(reinterpret_cast<decltype(&dynseq_plugin_entry_v2)>(entry)());
        if (tables.empty()) {
            throw user_error("returns no structure from dynseq_plugin_entry_v2.");
        }
        for (const dynseq_structure_v2* table : tables) {
            register_table({known_part(*table, "structure"), nullptr});
        }
    } else if (void* const first = dlsym(library, "dynseq_plugin_entry")) {
        register_version_1(reinterpret_cast<decltype(&dynseq_plugin_entry)>(first)());
    }
}

}  // namespace dynseq::bench
