// What a plugin is made from: one source, or all that a description lists.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dynseq::bench {

using word_list = std::vector<std::string>;

inline word_list operator+(word_list words, const word_list& more) {
    words.insert(words.end(), more.begin(), more.end());
    return words;
}

struct plugin_sources {
    std::filesystem::path folder;  // from which relative paths are meant
    word_list files;
    word_list flags;  // for the compiler and the linker, as on one command line
    word_list c_flags{};
    word_list cxx_flags{};
    word_list prepare{};  // a command that comes first, if there is one
};

/// The compiler's name for the language of a source. It is empty for any other file.
std::string language_of(const std::filesystem::path& file);

/// Whether a name is that of a source or of a description.
bool is_plugin_source(const std::filesystem::path& file);

/// A lone source takes its flags from DYNSEQ_PLUGIN_FLAGS. Throws user_error.
plugin_sources sources_of(const std::filesystem::path& file);

/// The text of a description, which is to lie in `sources.folder`.
std::string description_of(const plugin_sources& sources);

/// Splits as a shell would, with quotes, but runs nothing. Throws user_error.
word_list words_of(const std::string& text);

}  // namespace dynseq::bench
