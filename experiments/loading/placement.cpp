#include "experiments/loading/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include "experiments/system/subprocess.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

std::size_t scrambled(const std::string& name, unsigned number) {
    return std::hash<std::string>()(fmt::format("{} {}", number, name));
}

/// The linker script's line that sets where in a cache line a section starts. Compilers align
/// functions to 16 bytes, and any four placements from 4k + 1 on give each all four such offsets.
std::string start_of(const std::string& name, unsigned placement) {
    return fmt::format(". = ALIGN(64) + {};",
                       (scrambled(name, (placement - 1) / 4) % 4 + placement) % 4 * 16);
}

/// One module, in all its placements.
class placed_code {
public:
    /// The linker's map names each function's section.
    explicit placed_code(link_command link) : link_(std::move(link)) {
        const fs::path map = scratch_.path() / "map";
        run({"-o", scratch_.path() / "mapped", "-Xlinker", "-Map=" + map.string()});
        std::istringstream words(file_content(map));
        for (std::string word; words >> word;) {
            if (word.starts_with(".text.") && word.find_first_of("*()\"") == std::string::npos) {
                sections_.insert(word);
            }
        }
    }

    /// Links a placement. Each workload starts with the first placements again, so the first 16
    /// keep their files, and later ones share one.
    fs::path file_for(unsigned placement) {
        constexpr unsigned kept = 17;
        const unsigned slot = std::min(placement, kept);
        fs::path file = scratch_.path() / std::to_string(slot);
        if (in_slot_[slot] != placement) {
            const fs::path script = scratch_.path() / "script";
            std::ofstream(script) << script_for(placement);
            fs::remove(file);
            run({"-o", file, "-Xlinker", "-T", "-Xlinker", script});
            in_slot_[slot] = placement;
        }
        return file;
    }

private:
    void run(const word_list& more) const {
        word_list command = link_.words;
        command.insert(command.end(), more.begin(), more.end());
        command.insert(command.end(), {"-s", "-fuse-ld=bfd"});  // gold has no INSERT
        if (std::string printed; scratch_.status_of(command, printed, link_.folder) != 0) {
            throw user_error("cannot link the code in another place:\n" + printed.substr(0, 1500));
        }
    }

    /// Code that has no section of its own follows, and moves as a whole.
    [[nodiscard]] std::string script_for(unsigned placement) const {
        std::multimap<std::size_t, std::string> shuffled;
        for (const std::string& name : sections_) {
            shuffled.emplace(scrambled("order " + name, placement), name);
        }
        std::string script = fmt::format("SECTIONS {{ .text.placed : {{ . += {};\n",
                                         // Anywhere within a page.
                                         scrambled("", placement) % 4096);
        for (const auto& [rank, name] : shuffled) {
            script += fmt::format("{} *(\"{}\")\n", start_of(name, placement), name);
        }
        return script + start_of("", placement) + " *(.text) } } INSERT BEFORE .text;\n";
    }

    link_command link_;
    scratch_space scratch_;
    std::set<std::string> sections_;
    std::map<unsigned, unsigned> in_slot_;
};

}  // namespace

fs::path link_placed(const link_command& link, unsigned placement) {
    static std::map<link_command, placed_code> all;
    return all.try_emplace(link, link).first->second.file_for(placement);
}

}  // namespace dynseq::bench
