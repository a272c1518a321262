#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "experiments/cli/commands.hpp"
#include "experiments/compare/outcome.hpp"
#include "experiments/results/result_folder.hpp"

namespace dynseq::bench {

int deliver(const json& comparison, const verdict_options& options) {
    const std::string as_json =
        comparison.dump(1, ' ', false, json::error_handler_t::replace) + "\n";
    if (options.format == "json") {
        fmt::print("{}", as_json);
    } else {
        fmt::print("{}", options.format == "text" ? comparison_as_text(comparison)
                                                  : comparison_as_markdown(comparison));
    }
    if (!options.markdown.empty()) {
        replace_file(options.markdown, comparison_as_markdown(comparison));
    }
    if (!options.json_file.empty()) {
        replace_file(options.json_file, as_json);
    }
    constexpr std::array statuses{exit_ok, exit_failed, exit_unknown};
    return statuses.at(static_cast<std::size_t>(outcome_of(comparison).kind));
}

int compare_command(const compare_options& options) {
    return deliver(compare_records(read_results(options.old_results),
                                   read_results(options.new_results), options.limits),
                   options);
}

}  // namespace dynseq::bench
