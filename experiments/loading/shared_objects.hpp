// Opens a plugin's shared object, and finds out what comes with it.
#pragma once

#include <array>
#include <string>

#include "experiments/loading/plugin_sources.hpp"

namespace dynseq::bench {

// These throw user_error, with a message that continues "the plugin X ".

/// Loads a shared object, which registers its structures.
void open_object(const std::string& path);

/// Loads a shared object in a fork, to contain a crash. Returns the libraries that it brings.
word_list try_object(const std::string& path);

/// A process has one library of each name. Throws if one of `wanted` lost its place to another.
void require_loaded(const word_list& wanted);

/// While one lives, this process reads nothing and its output is lost.
class muted_streams {
public:
    muted_streams();
    muted_streams(const muted_streams&) = delete;
    muted_streams& operator=(const muted_streams&) = delete;
    muted_streams(muted_streams&&) = delete;
    muted_streams& operator=(muted_streams&&) = delete;
    ~muted_streams();

private:
    std::array<int, 3> saved_{};
};

}  // namespace dynseq::bench
