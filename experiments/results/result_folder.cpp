#include "experiments/results/result_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "experiments/results/drift.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/run_record.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

constexpr const char* journal_name = "journal.jsonl";

void write_through(const fs::path& path, int mode, const std::string& content) {
    const descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666), "open");
    file.write_all(content, "write");
    checked_call(fsync(file.number()), "fsync");
}

user_error write_error(const fs::path& path, const std::system_error& error) {
    return user_error(
        fmt::format("cannot write {}: {}. Mend that and try again; `run` goes on with --resume.",
                    path.string(), error.code().message()));
}

std::string as_text(const json& value) {
    return value.dump(-1, ' ', false, json::error_handler_t::replace) + "\n";
}

/// A line that was cut short is no JSON, and one that the files have caught up with is known.
void add_journal(const fs::path& path, json& record) {
    const std::set<std::string> known = finished_cells(record);
    std::ifstream journal(path);
    for (std::string line; std::getline(journal, line);) {
        const json cells = json::parse(line, nullptr, false);
        if (cells.is_array() && !cells.empty() && !known.contains(cells.front().at("id"))) {
            record["cells"].insert(record["cells"].end(), cells.begin(), cells.end());
        }
    }
}

}  // namespace

json read_results(const fs::path& path) {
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
        add_journal(file == path ? fs::path() : path / journal_name, record);
        sort_cells(record);
        (void)record.at("context").at("build");
        (void)record.at("context").at("machine");
        return record;
    } catch (const json::exception& error) {
        throw user_error(fmt::format("{} is not a result file of dynseq-bench ({}).", file.string(),
                                     error.what()));
    }
}

void replace_file(const fs::path& path, const std::string& content) {
    const fs::path partial = path.string() + ".partial";
    try {
        write_through(partial, O_TRUNC, content);
        fs::rename(partial, path);
    } catch (const std::system_error& error) {
        std::error_code ignored;
        fs::remove(partial, ignored);
        throw write_error(path, error);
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

void result_folder::forget() const { fs::remove(path_ / journal_name); }

void result_folder::write(const json& record) {
    const auto start = std::chrono::steady_clock::now();
    replace_file(path_ / "results.json", as_text(record));
    forget();
    replace_file(path_ / "results.csv", to_csv(record));
    replace_file(path_ / "benchmark.json", to_benchmark_json(record));
    replace_file(path_ / "benchmark-medians.json", to_benchmark_medians(record));
    next_write_ = start + 30 * (std::chrono::steady_clock::now() - start);
}

std::string result_folder::finish(const json& record, bool shows_all_tables) {
    constexpr std::ptrdiff_t most_lines_shown = 60;
    write(record);
    const std::string tables = to_tables(record);
    replace_file(path_ / "tables.txt", tables);
    const bool is_shown = shows_all_tables || std::ranges::count(tables, '\n') <= most_lines_shown;
    return fmt::format("{}\n{}Results are in {}{}\n", is_shown ? tables : "", to_summary(record),
                       path_.string(), is_shown ? "" : ", with every figure in tables.txt");
}

void result_folder::add(json& record, const json& cells) {
    record["cells"].insert(record["cells"].end(), cells.begin(), cells.end());
    try {
        write_through(path_ / journal_name, O_APPEND, as_text(cells));
    } catch (const std::system_error& error) {
        throw write_error(path_ / journal_name, error);
    }
    if (record["cells"].size() <= 100 || std::chrono::steady_clock::now() >= next_write_) {
        sort_cells(record);
        allow_for_drift(record);
        write(record);
    }
}

}  // namespace dynseq::bench
