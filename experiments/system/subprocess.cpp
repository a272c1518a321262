#include "experiments/system/subprocess.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <fstream>
#include <iterator>
#include <sstream>

#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

/// Standard error goes to `log`, and so does standard output unless there is a socket.
pid_t spawn(std::vector<std::string> command, const std::filesystem::path& log, int socket,
            const std::filesystem::path& folder = {}) {
    std::vector<char*> arguments(command.size() + 1);
    std::ranges::transform(command, arguments.begin(),
                           [](std::string& each) { return each.data(); });
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0600);
    posix_spawn_file_actions_adddup2(&actions, socket < 0 ? STDERR_FILENO : socket, STDOUT_FILENO);
    if (socket >= 0) {
        posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    }
    if (!folder.empty()) {
        posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    }
    pid_t child = 0;
    const int error =
        posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        throw user_error(
            fmt::format("cannot run {}: {}. Is it installed?", command[0], std::strerror(error)));
    }
    return child;
}

std::string failure_message(const std::vector<std::string>& command, const std::string& printed) {
    return fmt::format(
        "`{}` failed:\n{}", fmt::join(command, " "),
        printed.substr(printed.size() - std::min<std::size_t>(printed.size(), 2000)));
}

}  // namespace

std::string file_content(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

std::vector<std::string> lines_of(const std::string& text) {
    std::vector<std::string> lines;
    std::istringstream all(text);
    for (std::string line; std::getline(all, line);) {
        lines.push_back(line);
    }
    return lines;
}

std::filesystem::path executable_path() {
    std::error_code ignored;
    return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

scratch_space::scratch_space() {
    std::string name =
        std::filesystem::absolute(std::filesystem::temp_directory_path() / "dynseq-XXXXXX");
    if (mkdtemp(name.data()) == nullptr) {
        throw user_error(fmt::format("cannot make {}: {}. Set TMPDIR to another folder.", name,
                                     std::strerror(errno)));
    }
    path_ = name;
}

scratch_space::~scratch_space() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

int scratch_space::status_of(const std::vector<std::string>& command, std::string& printed,
                             const std::filesystem::path& folder) const {
    const int status = wait_for(spawn(command, path_ / "output", -1, folder));
    printed = file_content(path_ / "output");
    return WIFEXITED(status) ? WEXITSTATUS(status) : 256 + WTERMSIG(status);
}

std::string scratch_space::run(const std::vector<std::string>& command) const {
    std::string printed;
    if (status_of(command, printed) != 0) {
        throw user_error(failure_message(command, printed));
    }
    return printed;
}

conversation::conversation(std::vector<std::string> command, std::filesystem::path log)
    : command_(std::move(command)), log_(std::move(log)) {
    std::array<int, 2> ends{};
    checked_call(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
    socket_ = descriptor(ends[0], "socketpair");
    const descriptor other_end(ends[1], "socketpair");
    process_ = spawn(command_, log_, other_end.number());
}

conversation::~conversation() {
    kill(process_, SIGKILL);
    wait_for(process_);
}

void conversation::write(const std::string& text) const {
    send(socket_.number(), text.data(), text.size(), MSG_NOSIGNAL);  // a failure shows on reading
}

std::string conversation::read_line() {
    std::array<char, 4096> block{};
    while (unread_.find('\n') == std::string::npos) {
        const ssize_t count = read(socket_.number(), block.data(), block.size());
        if (count <= 0) {
            return "";
        }
        unread_.append(block.data(), static_cast<std::size_t>(count));
    }
    std::string line = unread_.substr(0, unread_.find('\n'));
    unread_.erase(0, line.size() + 1);
    return line;
}

std::string conversation::failure() const { return failure_message(command_, file_content(log_)); }

}  // namespace dynseq::bench
