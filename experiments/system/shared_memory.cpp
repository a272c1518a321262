#include "experiments/system/shared_memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/shm.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>
#include <utility>

#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

/// Each array follows a cache line that holds its size.
constexpr std::size_t parcel_line = 64;

std::size_t padded(std::size_t bytes) {
    return (bytes + parcel_line - 1) / parcel_line * parcel_line;
}

std::byte* attach(int id, int flags) {
    void* address = shmat(id, nullptr, flags);
    return reinterpret_cast<std::intptr_t>(address) == -1 ? nullptr
                                                          : static_cast<std::byte*>(address);
}

void allow_addresses(std::size_t bytes) {
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        limit.rlim_cur = std::min(limit.rlim_cur + bytes, limit.rlim_max);
        setrlimit(RLIMIT_AS, &limit);
    }
}

}  // namespace

shared_memory::shared_memory(shared_memory&& other) noexcept
    : id_(other.id_), bytes_(std::exchange(other.bytes_, {})) {}

shared_memory& shared_memory::operator=(shared_memory&& other) noexcept {
    std::swap(id_, other.id_);
    std::swap(bytes_, other.bytes_);
    return *this;
}

shared_memory::~shared_memory() {
    if (!bytes_.empty()) {
        shmdt(bytes_.data());
    }
}

shared_memory shared_memory::create(std::size_t bytes) {
    allow_addresses(bytes);
    shared_memory made;
    made.id_ = shmget(IPC_PRIVATE, bytes, IPC_CREAT | 0600);
    std::byte* start = made.id_ < 0 ? nullptr : attach(made.id_, 0);
    const int error = errno;
    shmctl(made.id_, IPC_RMID, nullptr);  // Linux lets others join it all the same
    if (start == nullptr) {
        throw user_error(fmt::format(
            R"(cannot share {} bytes between processes: {}. Lower "n" or "operations", or raise )"
            "the system's kernel.shmmax and kernel.shmall.",
            bytes, std::strerror(error)));
    }
    made.bytes_ = {start, bytes};
    return made;
}

shared_memory shared_memory::join(int id, bool is_writable) {
    shmid_ds facts{};
    shmctl(id, IPC_STAT, &facts);
    allow_addresses(facts.shm_segsz);
    std::byte* start = attach(id, is_writable ? 0 : SHM_RDONLY);
    if (start == nullptr) {
        throw std::system_error(errno, std::generic_category(), "shmat");
    }
    shared_memory joined;
    joined.id_ = id;
    joined.bytes_ = {start, facts.shm_segsz};
    return joined;
}

shared_memory parcel_writer::pack() const {
    std::size_t total = 0;
    for (const auto part : parts_) {
        total += parcel_line + padded(part.size());
    }
    shared_memory parcel = shared_memory::create(total);
    std::byte* next = parcel.bytes().data();
    for (const auto part : parts_) {
        const std::size_t size = part.size();
        std::memcpy(next, &size, sizeof size);
        std::ranges::copy(part, next + parcel_line);
        next += parcel_line + padded(size);
    }
    return parcel;
}

std::span<const std::byte> parcel_reader::take_bytes() {
    std::size_t size = 0;
    std::memcpy(&size, left_.data(), sizeof size);
    return std::exchange(left_, left_.subspan(parcel_line + padded(size)))
        .subspan(parcel_line, size);
}

}  // namespace dynseq::bench
