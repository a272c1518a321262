// The formats and packings of files, and how a name or a first few bytes tell them.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "workloads/inputs/symbol_sink.hpp"

namespace dynseq::bench {

struct file_format {
    std::string_view name;
    std::string_view extensions;  // each followed by a space
    format_reader* read;
    unsigned symbol_bytes;  // 0 unless the file is nothing but symbols of one size
    bool can_start_as_packed;
};

struct packing {
    std::string_view name;
    std::string_view extensions;
    bool (*starts)(std::string_view content);
};

std::span<const file_format> file_formats_known();
std::span<const packing> packings();

// Each of these gives null if it finds none.

const file_format* format_called(std::string_view name);
const file_format* format_by_name(const std::string& file);

/// The format that a file's first bytes show, but only if they leave no doubt.
const file_format* format_by_content(std::string_view start);

const packing* packing_called(std::string_view name);
const packing* packing_by_name(const std::string& file);
const packing* packing_by_content(std::string_view start);

/// Whether it is a file that macOS or Windows adds to a folder unasked.
bool is_desktop_litter(const std::string& file);

/// The name of a packing that we know and cannot read, or "".
std::string_view foreign_packing(std::string_view start);

bool has_foreign_name(const std::string& file);

/// "a.fa" of "a.fa.gz", and "a.tar" of "a.tgz". Any other name stays.
std::string unpacked_name(const std::string& file, const packing& outer);

}  // namespace dynseq::bench
