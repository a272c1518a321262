#include "experiments/results/result_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "experiments/results/exports.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {

namespace fs = std::filesystem;

result_folder::result_folder(fs::path path, bool overwrite) : path_(std::move(path)) {
    try {
        fs::create_directories(path_);
        lock_ = descriptor(open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC), "open");
    } catch (const std::system_error& error) {
        throw user_error(fmt::format("cannot use {} as a folder: {}. Choose another --out.",
                                     path_.string(), error.code().message()));
    }
    if (flock(lock_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw user_error(fmt::format("another run is writing to {}. Wait, or choose another --out.",
                                     path_.string()));
    }
    for (const char* name : {"results.json", "results.csv", "benchmark.json"}) {
        if (!overwrite && fs::exists(path_ / name)) {
            throw user_error(fmt::format("{} exists. Choose another --out, or add --overwrite.",
                                         (path_ / name).string()));
        }
    }
}

void result_folder::write(const json& record) const {
    replace("results.json", record.dump(1, ' ', false, json::error_handler_t::replace) + "\n");
    replace("results.csv", to_csv(record));
    replace("benchmark.json", to_benchmark_json(record));
}

void result_folder::replace(const std::string& name, const std::string& content) const {
    const fs::path partial = path_ / (name + ".partial");
    try {
        const descriptor file(open(partial.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666),
                              "open");
        file.write_all(content, "write");
        checked_call(fsync(file.number()), "fsync");
        fs::rename(partial, path_ / name);
    } catch (const std::system_error& error) {
        std::error_code ignored;
        fs::remove(partial, ignored);
        throw user_error(fmt::format("cannot write {}: {}. Make room, or choose another --out.",
                                     (path_ / name).string(), error.code().message()));
    }
}

}  // namespace dynseq::bench
