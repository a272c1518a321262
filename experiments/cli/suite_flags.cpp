#include "experiments/cli/suite_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <nlohmann/json.hpp>
#include <ranges>
#include <regex>

#include "experiments/results/result_folder.hpp"
#include "experiments/run/estimate.hpp"
#include "workloads/inputs/generators.hpp"
#include "workloads/inputs/raw_file.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

// Without --n, a file is cut to a prefix within these lengths that is measured in this time.
constexpr double seconds_for_a_file = 70;
constexpr std::uint64_t longest_prefix = 1 << 24;
constexpr std::uint64_t shortest_prefix = 1 << 12;

/// Splits a flag's text at commas into JSON values. Names of files and members stay strings, even
/// if they look like numbers.
json values_in(const std::string& key, const std::string& text) {
    if (key == "file" && is_readable(text)) {
        return json::array({text});  // whatever commas its name has
    }
    json values = json::array();
    for (const auto piece : std::views::split(text, ',')) {
        const std::string item(piece.begin(), piece.end());
        const json parsed = json::parse(item, nullptr, false);
        const bool is_name = key == "file" || key == "member";
        values.push_back(!is_name && (parsed.is_number() || parsed.is_boolean()) ? parsed
                                                                                 : json(item));
    }
    return values;
}

/// An input for each file or corpus, as each may get a length of its own.
json inputs_for(const suite_flags& flags) {
    json shared = json::object();
    for (const auto& [key, text] : flags) {
        if (key != "file" && key != "corpus" && key != "structures" && key != "workloads") {
            const json values = values_in(key, text);
            shared[key] = values.size() == 1 ? values.front() : values;
        }
    }
    json inputs = json::array();
    for (const std::string key : {"file", "corpus"}) {
        for (const json& source :
             flags.contains(key) ? values_in(key, flags.at(key)) : json::array()) {
            inputs.push_back({{key, source}});
            inputs.back().update(shared);
        }
    }
    if (inputs.empty()) {
        json input{{"generator", "uniform"}, {"n", "2^18"}};
        input.update(shared);
        const auto& all = generators(problem::string);
        const auto needs_sigma = [&input](const generator& each) {
            return input["generator"].dump().find('"' + each.name + '"') != std::string::npos &&
                   std::ranges::any_of(each.parameters, [](const parameter& key) {
                       return key.name == "sigma" && key.required;
                   });
        };
        if (!flags.contains("k") && std::ranges::any_of(all, needs_sigma)) {
            input.emplace("sigma", 256);
        }
        inputs.push_back(input);
    }
    return inputs;
}

/// Files of one name in different folders are told apart by their paths.
void locate_files(json& inputs) {
    const json given = inputs;
    for (json& input : inputs) {
        const fs::path path = input.value("file", "-");
        if (path == standard_input_name) {
            continue;
        }
        if (!is_readable(path)) {
            throw user_error(fmt::format("--file: {} is no file that can be read.", path.string()));
        }
        if (std::ranges::count_if(given, [&path](const json& other) {
                return fs::path(other.value("file", "")).filename() == path.filename();
            }) > 1) {
            input["name"] = path.parent_path().filename() / path.filename();
        }
        input["file"] = fs::absolute(path);
    }
}

/// The longest prefix that is quick to measure, if the file is longer than that.
std::optional<std::uint64_t> prefix_of(const planned_part& part, planned_input input) {
    const std::uint64_t whole = input.shape.n;
    const std::uint64_t sigma = input.shape.sigma;
    const std::uint64_t elements = input.shape.elements;
    const auto is_quick = [&] {
        double seconds = 0;
        for (const planned_group& group : input.groups) {
            seconds += estimated_seconds(part, input, group);
        }
        return input.shape.n <= longest_prefix && seconds <= seconds_for_a_file;
    };
    while (input.shape.n > shortest_prefix && !is_quick()) {
        input.shape.n = std::bit_floor(input.shape.n - 1);
        input.shape.sigma = std::min(sigma, input.shape.n);
        input.shape.elements = std::max(elements * input.shape.n / whole, 1UL);
    }
    return input.shape.n < whole ? std::optional(input.shape.n) : std::nullopt;
}

/// `suite.json:1: inputs[0].n: ... Add "format": "fasta"` becomes `--n: ... Add --format fasta`.
std::string in_words_of_flags(std::string message, const std::string& suite) {
    if (message.starts_with(suite)) {
        const std::regex place(R"(^:\d+: (inputs\[\d+\](\.|: ))?((\w+)(\[\d+\])?: )?)");
        std::smatch found;
        message.erase(0, suite.size());
        if (std::regex_search(message, found, place)) {
            message = (found[4].matched ? flag_for(found[4]) + ": " : "") + found.suffix().str();
        }
    }
    for (const suite_flag& each : known_suite_flags()) {
        const std::string key = '"' + each.key + '"';
        const std::regex with_value(key + R"re(: (?:"([\w-]+)"|("\*"|\d+)))re");
        const std::regex alone("(key |[Aa]dd |with |Lower |Raise |give |^)" + key);
        const std::string flag = flag_for(each.key);
        message = std::regex_replace(message, with_value, fmt::format("{} $1$2", flag));
        message = std::regex_replace(message, alone, fmt::format("$1{}", flag));
    }
    return message;
}

}  // namespace

std::vector<suite_flag> known_suite_flags() {
    std::vector<suite_flag> flags{
        {"file", "A file to measure the structures on, or - for standard input", true},
        {"corpus", "A bundled text, such as english or dna", true},
        {"generator", "A generated text, such as zipf; by default uniform", true},
        {"n", "The length; by default 2^18, or as much of a file as takes about a minute", true},
        {"sigma", "The size of a generated text's alphabet; by default 256", true},
        {"structures", "By default the paper's, two predecessors, ours, DYNAMIC's and sdsl-lite's",
         true},
        {"workloads", "By default access,rank,select,update", true},
        {"column", "Of a table of integers: a number from 1, a heading, or all", true},
        {"format", "How to read a file, if its name does not say", true},
        {"member", "", false}};
    std::vector<parameter_list> lists{file_parameters()};
    for (const problem_info& task : problems) {
        lists.push_back(transform_parameters(task.kind));
        std::ranges::transform(generators(task.kind), std::back_inserter(lists),
                               &generator::parameters);
    }
    for (const parameter& each : lists | std::views::join) {
        if (std::ranges::count(flags, each.name, &suite_flag::key) == 0) {
            flags.push_back({each.name, each.help, false});
        }
    }
    return flags;
}

std::string flag_for(std::string key) {
    std::ranges::replace(key, '_', '-');
    return "--" + key;
}

asked_plan::asked_plan(plan_options options, const suite_flags& flags) {
    if (flags.empty() == options.suite.empty()) {
        throw user_error(flags.empty()
                             ? "give a suite such as `quick`, or ask with --file, --corpus, "
                               "--generator, --n or --sigma."
                             : fmt::format("{} stands in place of a suite. Give one of the two.",
                                           flag_for(flags.begin()->first)));
    }
    if (flags.empty()) {
        whole = make_plan(options);
        return;
    }
    if (flags.contains("sigma") && (flags.contains("file") || flags.contains("corpus"))) {
        throw user_error("--sigma is for generated texts. A file's alphabet is the symbols in it.");
    }
    json suite{{"name", ""}, {"inputs", inputs_for(flags)}};
    const json& first = suite["inputs"].front().front();
    suite["name"] = fs::path(first == "-"        ? "stdin"
                             : first.is_string() ? first
                                                 : "texts")
                        .filename();
    locate_files(suite["inputs"]);
    for (const std::string key : {"structures", "workloads"}) {
        if (flags.contains(key)) {
            suite[key] = values_in(key, flags.at(key));
        }
    }
    suite.update({{"seconds_per_cell", 0.5}, {"replays", 3}});
    options.suite = scratch_.emplace().path() / "suite.json";
    try {
        replace_file(options.suite, as_line(suite));
        if (!flags.contains("n") && (flags.contains("file") || flags.contains("corpus"))) {
            plan_options look = options;
            look.most_symbols = longest_prefix + 1;
            look.filter = "";
            const planned_part part = make_plan(look).parts.front();
            const std::size_t points = part.source.inputs.size() / suite["inputs"].size();
            for (const planned_input& each : part.inputs) {
                json& input = suite["inputs"][each.input / points];
                if (const auto n = prefix_of(part, each); n && !input.contains("n")) {
                    input["n"] = *n;
                    notes += fmt::format(
                        "Only the first {} symbols of {} are used, to keep the run short. "
                        "--n sets another length.\n",
                        *n, part.source.inputs[each.input].name);
                }
            }
        }
        if (!notes.empty()) {
            suite["description"] = notes;
            replace_file(options.suite, as_line(suite));
        }
        whole = make_plan(options);
    } catch (const user_error& error) {
        throw user_error(in_words_of_flags(error.what(), options.suite));
    }
}

void asked_plan::keep_in(const fs::path& folder) const {
    if (!scratch_) {
        return;
    }
    json suite = *whole.document;
    for (json& input : suite["inputs"]) {
        if (const fs::path path = input.value("file", "-"); path.is_absolute()) {
            input["file"] = fs::relative(path.parent_path(), folder) / path.filename();
        }
    }
    replace_file(folder / "suite.json", suite.dump(2) + "\n");
}

}  // namespace dynseq::bench
