#include <fmt/format.h>

#include "experiments/cli/commands.hpp"
#include "experiments/results/result_folder.hpp"

namespace dynseq::bench {

int deliver(const comparison& found, comparer by, const verdict_options& options) {
    const outcome whole = outcome_of(found, by);
    const std::map<std::string, std::string> forms{{"text", as_text(found, whole)},
                                                   {"markdown", as_markdown(found, whole)},
                                                   {"json", as_json(found)}};
    fmt::print("{}", forms.at(options.format));
    if (!options.markdown.empty()) {
        replace_file(options.markdown, forms.at("markdown"));
    }
    if (!options.json_file.empty()) {
        replace_file(options.json_file, forms.at("json"));
    }
    constexpr std::array statuses{exit_ok, exit_failed, exit_unknown};
    return statuses.at(static_cast<std::size_t>(whole.kind));
}

int compare_command(const compare_options& options) {
    return deliver(compare_records(read_results(options.old_results),
                                   read_results(options.new_results), options.limits),
                   comparer::compare, options);
}

}  // namespace dynseq::bench
