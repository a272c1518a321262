#include "experiments/results/result_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "experiments/results/exports.hpp"
#include "experiments/results/judge.hpp"
#include "experiments/results/text_table.hpp"
#include "experiments/system/subprocess.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

/// The texts of the stored groups, each a list of cells. An earlier release kept them as the lines
/// of one file, of which the last may be cut short.
std::vector<std::string> stored_groups(const fs::path& folder) {
    std::vector<std::string> groups = lines_of(file_content(folder / "journal.jsonl"));
    std::error_code none;
    for (const auto& file : fs::directory_iterator(folder / "groups", none)) {
        if (file.path().extension() == ".json") {
            groups.push_back(file_content(file.path()));
        }
    }
    return groups;
}

void add_groups(const fs::path& folder, run_result& run) {
    std::set<std::string> missing(run.planned.begin(), run.planned.end());
    for (const cell_result& cell : run.cells) {
        missing.erase(cell.id);
    }
    for (const std::string& text :
         missing.empty() ? std::vector<std::string>() : stored_groups(folder)) {
        for (const json& cell : json::parse(text, nullptr, false)) {
            if (cell.is_object() && missing.erase(cell.at("id")) > 0) {
                run.cells.push_back(read_cell(cell));
            }
        }
    }
}

}  // namespace

std::string as_line(const json& value) {
    return value.dump(-1, ' ', false, json::error_handler_t::replace) + "\n";
}

run_result read_results(const fs::path& path) {
    std::error_code ignored;
    const fs::path file = fs::is_directory(path, ignored) ? path / "results.json" : path;
    std::ifstream in(file);
    if (!in) {
        throw user_error(
            fmt::format("cannot read {}. Give the --out folder of a run.", file.string()));
    }
    try {
        json record = json::parse(in);
        if (record.at("format_version") != result_format_version) {
            throw user_error(fmt::format("{} has format version {}. Use a newer dynseq-bench.",
                                         file.string(), record.at("format_version").dump()));
        }
        run_result run = read_run(std::move(record));
        add_groups(path, run);
        return run;
    } catch (const json::exception& error) {
        throw user_error(fmt::format("{} is not a result file of dynseq-bench ({}).", file.string(),
                                     error.what()));
    }
}

void replace_file(const fs::path& path, const std::string& content) {
    const fs::path partial = path.string() + ".partial";
    try {
        const descriptor file(open(partial.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_TRUNC, 0666),
                              "open");
        file.write_all(content, "write");
        checked_call(fsync(file.number()), "fsync");
        fs::rename(partial, path);
    } catch (const std::system_error& error) {
        std::error_code ignored;
        fs::remove(partial, ignored);
        throw user_error(fmt::format(
            "cannot write {}: {}. Mend that and try again; `run` goes on with --resume.",
            path.string(), error.code().message()));
    }
}

result_folder::result_folder(fs::path path) : path_(std::move(path)) {
    try {
        fs::create_directories(path_);
        // A regular file, open for writing: a lock on anything else does not hold over NFS.
        lock_ =
            descriptor(open((path_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666), "open");
    } catch (const std::system_error& error) {
        throw user_error(fmt::format("cannot use {} as a folder: {}. Choose another --out.",
                                     path_.string(), error.code().message()));
    }
    // Unlike flock, this lock is not inherited, and so ends with this process even if a child
    // lingers.
    if (lockf(lock_.number(), F_TLOCK, 0) != 0 && (errno == EAGAIN || errno == EACCES)) {
        throw user_error(fmt::format("another run is writing to {}. Wait, or choose another --out.",
                                     path_.string()));
    }
}

std::optional<fs::path> result_folder::existing_file() const {
    for (const char* name : {"results.json", "results.csv", "benchmark.json"}) {
        if (fs::exists(path_ / name)) {
            return path_ / name;
        }
    }
    return std::nullopt;
}

void result_folder::clear(bool may_overwrite, const std::string& other_options) const {
    if (const auto existing = existing_file(); existing && !may_overwrite) {
        throw user_error(fmt::format("{} exists. Choose another --out, or add {}--overwrite.",
                                     existing->string(), other_options));
    }
    fs::remove(path_ / "journal.jsonl");
    std::error_code none;
    for (const auto& file : fs::directory_iterator(path_ / "groups", none)) {
        if (file.path().filename().string().starts_with("group-")) {  // the folder may be a user's
            fs::remove(file.path());
        }
    }
}

void result_folder::write(run_result& run) {
    const auto start = std::chrono::steady_clock::now();
    judge(run);
    const json record = stored_form(run);
    replace_file(path_ / "results.json", as_line(record));
    replace_file(path_ / "results.csv", to_csv(record));
    replace_file(path_ / "benchmark.json", to_benchmark_json(run, false));
    replace_file(path_ / "benchmark-medians.json", to_benchmark_json(run, true));
    // So rewriting the files takes at most a thirtieth of a run's time.
    next_write_ = start + 30 * (std::chrono::steady_clock::now() - start);
}

void result_folder::add(run_result& run, const std::vector<cell_result>& cells) {
    json group = json::array();
    std::string settings;
    for (const cell_result& cell : cells) {
        group.push_back(stored_form(cell));
        settings += fmt::format("{} {}", cell.id, cell.settings);
    }
    std::error_code reported_below;
    fs::create_directory(path_ / "groups", reported_below);
    replace_file(
        path_ / "groups" / fmt::format("group-{:016x}.json", std::hash<std::string>()(settings)),
        as_line(group));
    run.cells.insert(run.cells.end(), cells.begin(), cells.end());
    if (run.cells.size() == cells.size() || std::chrono::steady_clock::now() >= next_write_) {
        write(run);
    }
}

std::string result_folder::finish(run_result& run, bool shows_all_tables,
                                  const std::string& notes) {
    write(run);
    const std::string tables = to_tables(run);
    replace_file(path_ / "tables.txt", tables);
    // An overview has no counts, which may be all that a suite asks for.
    const auto has_counts = [](const cell_result& cell) {
        return cell.find("/work/nodes/mean") != nullptr || !cell.miss_source.empty();
    };
    const auto has_time = [](const cell_result& cell) { return cell.time.has_value(); };
    const bool is_shown = shows_all_tables || (std::ranges::any_of(run.cells, has_counts) &&
                                               std::ranges::none_of(run.cells, has_time));
    return fmt::format(
        "{}\n{}{}All numbers are in tables.txt, and dynseq-report makes a report of them.\nResults "
        "are in {}\n",
        is_shown ? tables : "", to_summary(run), wrapped(notes), path_.string());
}

}  // namespace dynseq::bench
