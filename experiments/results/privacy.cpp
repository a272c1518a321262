#include "experiments/results/privacy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <regex>

namespace dynseq::bench {

std::string public_flags(const std::vector<std::string>& flags) {
    static const std::regex shaping(
        R"((-O\w*|-[DU]NDEBUG|-(std|march|mtune|mcpu)=[\w.+-]+|-[fm][a-z][a-z0-9.-]*)(=.*)?)");
    std::vector<std::string> kept;
    for (const std::string& word : flags) {
        if (std::smatch found; std::regex_match(word, found, shaping)) {
            kept.push_back(found.str(1));
        }
    }
    return fmt::format("{}", fmt::join(kept, " "));
}

std::string without_folders(const std::string& text) {
    // A folder's name may have a few words.
    static const std::regex folders(R"((^|[\s"'`(=])/([^\s/:]+( [^\s/:]+){0,2}/)+)");
    return std::regex_replace(text, folders, "$1");
}

// NOLINTNEXTLINE(misc-no-recursion)
json public_suite(json suite) {
    const auto shorten = [](json& name) {
        if (name.is_string() && name.get<std::string>().starts_with('/')) {
            name = std::filesystem::path(name.get<std::string>()).filename();
        }
    };
    for (const auto& [key, value] : suite.items()) {
        if (key == "file" || key == "files" || key == "trace" || key == "$schema" ||
            key == "inputs") {
            std::for_each(value.begin(), value.end(), shorten);
        }
        if (value.is_structured()) {
            value = public_suite(value);
        }
    }
    return suite;
}

}  // namespace dynseq::bench
