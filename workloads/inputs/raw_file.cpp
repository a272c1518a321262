#include "workloads/inputs/raw_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <optional>
#include <system_error>
#include <vector>

#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

std::optional<struct stat> facts_about(const std::string& path) {
    struct stat facts{};
    const int result =
        path == standard_input_name ? fstat(STDIN_FILENO, &facts) : stat(path.c_str(), &facts);
    return result == 0 ? std::optional(facts) : std::nullopt;
}

template <class T>
T read_result(T result, const std::string& path) {
    if (result < 0) {
        throw user_error(fmt::format("cannot read {}: {}. Check the path and its permissions.",
                                     path, std::generic_category().message(errno)));
    }
    return result;
}

[[noreturn]] void fail_to_keep(const std::string& path) {
    throw user_error(fmt::format("cannot keep a copy of {}: {}. Set TMPDIR to a folder with room.",
                                 path, std::generic_category().message(errno)));
}

}  // namespace

struct raw_file::state {
    explicit state(const std::string& file_path) : path(file_path) {
        const int opened =
            read_result(path == standard_input_name ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                    : open(path.c_str(), O_RDONLY | O_CLOEXEC),
                        path);
        (is_stream(path) ? stream : file) = opened;
        if (stream >= 0) {
            std::string name = std::filesystem::temp_directory_path() / "dynseq-XXXXXX";
            file = mkostemp(name.data(), O_CLOEXEC);
            if (file < 0) {
                fail_to_keep(path);
            }
            unlink(name.c_str());
        }
    }

    state(const state&) = delete;
    state& operator=(const state&) = delete;
    state(state&&) = delete;
    state& operator=(state&&) = delete;

    ~state() {
        close(file);
        close(stream);
    }

    /// Copies from the stream until so many bytes are kept, or it ends.
    void keep(std::uint64_t bytes) {
        while (stream >= 0 && kept < bytes) {
            std::vector<char> block(1 << 16);
            const auto count = read_result(read(stream, block.data(), block.size()), path);
            for (auto left = std::span(block).first(static_cast<std::size_t>(count));
                 !left.empty();) {
                const ssize_t written = write(file, left.data(), left.size());
                if (written < 0) {
                    fail_to_keep(path);
                }
                left = left.subspan(static_cast<std::size_t>(written));
            }
            kept += static_cast<std::uint64_t>(count);
            if (count == 0) {
                close(stream);
                stream = -1;
            }
        }
    }

    std::string path;
    int file = -1;
    int stream = -1;  // until it has ended
    std::uint64_t kept = 0;
};

bool is_stream(const std::string& path) {
    const auto facts = facts_about(path);
    return facts && (path == standard_input_name || S_ISFIFO(facts->st_mode) ||
                     S_ISCHR(facts->st_mode) || S_ISSOCK(facts->st_mode));
}

bool is_readable(const std::string& path) {
    std::error_code ignored;
    return is_stream(path) || std::filesystem::is_regular_file(path, ignored);
}

raw_file::raw_file(const std::string& path) {
    static std::map<std::pair<dev_t, ino_t>, std::shared_ptr<state>> streams;
    const auto facts = facts_about(path);
    if (!facts || !is_stream(path)) {
        state_ = std::make_shared<state>(path);
        return;
    }
    auto& known = streams[{facts->st_dev, facts->st_ino}];
    state_ = known = known ? known : std::make_shared<state>(path);
}

std::size_t raw_file::read_at(std::uint64_t offset, std::span<std::uint8_t> into) const {
    state_->keep(offset + 1);
    return static_cast<std::size_t>(read_result(
        pread(state_->file, into.data(), into.size(), static_cast<off_t>(offset)), state_->path));
}

std::uint64_t raw_file::size() const {
    state_->keep(~std::uint64_t{0});
    return static_cast<std::uint64_t>(read_result(lseek(state_->file, 0, SEEK_END), state_->path));
}

int raw_file::descriptor() const {
    state_->keep(~std::uint64_t{0});
    read_result(lseek(state_->file, 0, SEEK_SET), state_->path);
    return state_->file;
}

}  // namespace dynseq::bench
