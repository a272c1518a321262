#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

#include "workloads/user_error.hpp"

namespace dynseq::test {

/// A folder for one test's files, removed afterwards.
class scratch_folder : public ::testing::Test {
protected:
    void SetUp() override { std::filesystem::create_directories(path_); }
    void TearDown() override { std::filesystem::remove_all(path_); }

    /// Returns the file's path.
    std::string write(const std::string& name, const std::string& content) {
        std::ofstream(path_ / name, std::ios::binary) << content;
        return path_ / name;
    }

private:
    std::filesystem::path path_ =
        std::filesystem::temp_directory_path() / ("dynseq-test-" + std::to_string(getpid()));
};

/// The message of the user_error that f throws.
template <class F>
std::string complaint(F f) {
    try {
        f();
    } catch (const bench::user_error& error) {
        return error.what();
    }
    return "no complaint";
}

/// ASCII as UTF-16 with a byte-order mark.
inline std::string as_utf16(const std::string& text, bool little_endian) {
    std::string wide = little_endian ? "\xff\xfe" : "\xfe\xff";
    for (const char c : text) {
        wide += little_endian ? std::string{c, '\0'} : std::string{'\0', c};
    }
    return wide;
}

}  // namespace dynseq::test
