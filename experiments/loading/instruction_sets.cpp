#include "experiments/loading/instruction_sets.hpp"

#include <algorithm>
#include <cstdlib>

#include "experiments/system/build_info.hpp"
#include "experiments/system/subprocess.hpp"

namespace dynseq::bench {
namespace {

bool runs_here(const std::string& name) {
#ifdef __x86_64__
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
    const bool has_avx512 = __builtin_cpu_supports("avx512bw") &&
                            __builtin_cpu_supports("avx512vl") &&
                            __builtin_cpu_supports("avx512vpopcntdq");
#else
    const bool has_avx2 = false;
    const bool has_avx512 = false;
#endif
    return (name != "avx2" || has_avx2) && (name != "avx512" || has_avx512);
}

instruction_set best_set() {
    if (std::getenv("DYNSEQ_PORTABLE") != nullptr) {
        return {"portable"};
    }
    for (const char* name : {"native", "avx512", "avx2", "portable"}) {
        if (std::error_code none; !ready_modules().empty() && runs_here(name) &&
                                  std::filesystem::exists(ready_modules() / name, none)) {
            return {name};
        }
    }
    return {std::string(this_build().kernels)};
}

}  // namespace

word_list instruction_set::flags() const {
    const auto& sets = this_build().instruction_sets;
    return allowed(words_of(std::string(this_build().flags))) +
           words_of(std::string(std::ranges::find(sets, name, &build_info::named::first)->second));
}

word_list instruction_set::allowed(word_list words) const {
    std::erase_if(words, [this](const std::string& word) {
        return is_for_valgrind && word.starts_with("-m") && !word.starts_with("-mno-");
    });
    return words;
}

std::string instruction_set::kernels() const {
    for (const char* best : {"avx512", "avx2"}) {
        if (name == best || (name == "native" && runs_here(best))) {
            return best;
        }
    }
    return "portable";
}

std::filesystem::path ready_modules() {
    const char* const given = std::getenv("DYNSEQ_MODULES");
    const std::filesystem::path installed = executable_path().parent_path() / "../lib/dynseq";
    std::error_code none;
    return given != nullptr ? std::filesystem::absolute(given)
                            : std::filesystem::canonical(installed, none);
}

instruction_set& measured_set() {
    static instruction_set chosen = best_set();
    return chosen;
}

instruction_set valgrind_set() {
    return {measured_set().name != "portable" && runs_here("avx2") ? "avx2" : "portable", true};
}

}  // namespace dynseq::bench
