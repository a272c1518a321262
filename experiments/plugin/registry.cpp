#include "experiments/plugin/registry.hpp"

#include <algorithm>
#include <utility>

#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

std::vector<structure>& all_structures() {
    static std::vector<structure> all;
    return all;
}

}  // namespace

registration::registration(structure_info info, factory build, factory build_metered) {
    info.counts_work = info.counts_work || build_metered;
    auto& all = all_structures();
    const auto place = std::ranges::upper_bound(all, info.name, {}, &structure::name);
    all.insert(place, {std::move(info), std::move(build), std::move(build_metered)});
}

void set_adapter(const std::string& name, const std::string& adapter) {
    std::ranges::find(all_structures(), name, &structure::name)->adapter = adapter;
}

const std::vector<structure>& registered_structures() {
    const auto& all = all_structures();
    if (const auto twin = std::ranges::adjacent_find(all, {}, &structure::name);
        twin != all.end()) {
        throw user_error("two adapters register the name \"" + twin->name + "\". Rename one.");
    }
    return all;
}

}  // namespace dynseq::bench
