// Arrays that the harness's processes all read from the same pages.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace dynseq::bench {

/// A System V segment, which unlike a file in memory is under no limit on the size of files. It
/// goes when the last process has left it. Nothing here uses the heap, and a process's limit on
/// address space rises by as much as a segment takes.
class shared_memory {
public:
    shared_memory() = default;
    shared_memory(const shared_memory&) = delete;
    shared_memory& operator=(const shared_memory&) = delete;
    shared_memory(shared_memory&& other) noexcept;
    shared_memory& operator=(shared_memory&& other) noexcept;
    ~shared_memory();

    /// Creates a segment of zeros. Throws user_error if the system has no room.
    static shared_memory create(std::size_t bytes);

    static shared_memory join(int id, bool is_writable);

    [[nodiscard]] int id() const { return id_; }
    [[nodiscard]] std::span<std::byte> bytes() const { return bytes_; }

private:
    int id_ = -1;
    std::span<std::byte> bytes_;
};

/// Collects arrays, and then copies them into one segment.
class parcel_writer {
public:
    /// What is added must live until pack().
    template <class T>
    void add(std::span<const T> array) {
        parts_.push_back(std::as_bytes(array));
    }

    template <class T>
    void add_value(const T& value) {
        add(std::span(&value, 1));
    }

    [[nodiscard]] shared_memory pack() const;

private:
    std::vector<std::span<const std::byte>> parts_;
};

/// Gives the arrays back in the same order. Both ends are one executable, so plain bytes will do.
class parcel_reader {
public:
    explicit parcel_reader(const shared_memory& parcel) : left_(parcel.bytes()) {}

    template <class T>
    std::span<const T> take() {
        const auto bytes = take_bytes();
        return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
    }

    template <class T>
    const T& take_value() {
        return take<T>().front();
    }

private:
    std::span<const std::byte> take_bytes();

    std::span<const std::byte> left_;
};

}  // namespace dynseq::bench
