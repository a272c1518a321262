#include "workloads/inputs/file_kinds.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <sstream>
#include <vector>

namespace dynseq::bench {
namespace {

using namespace std::string_view_literals;

constexpr std::array<file_format, 10> all_formats{{
    {"bytes", "", read_bytes, 1, true},
    {"fasta", ".fa .fasta .fna .faa .fas .ffn .frn .fsa .fst .mfa .mpfa .afa .csfasta ", read_fasta,
     0, false},
    {"fastq", ".fq .fastq .csfastq ", read_fastq, 0, false},
    {"integers", ".csv .tsv ", read_integers, 0, false},
    {"uint16", "", read_uint16, 2, true},
    {"uint32", "", read_uint32, 4, true},
    {"uint64", "", read_uint64, 8, true},
    {"npy", ".npy ", read_npy, 0, false},
    {"sdsl", ".sdsl ", read_sdsl, 0, true},
    {"packed-bits", "", read_packed_bits, 0, true},
}};

bool has_at(std::string_view content, std::size_t offset, std::string_view signature) {
    return content.size() >= offset && content.substr(offset).starts_with(signature);
}

constexpr std::array<packing, 6> all_packings{{
    {"gzip", ".gz .dz .bgz .bgzf .tgz ",
     [](std::string_view s) { return s.starts_with("\x1f\x8b\x08"); }},
    {"xz", ".xz .txz ", [](std::string_view s) { return s.starts_with("\xfd\x37zXZ\0"sv); }},
    {"bzip2", ".bz2 .tbz2 .tbz ",
     [](std::string_view s) {  // a block, or the end of an empty stream
         return s.starts_with("BZh") && (has_at(s, 4, "1AY&SY") || has_at(s, 4, "\x17rE8P\x90"));
     }},
    {"zstd", ".zst .zstd .tzst ",
     [](std::string_view s) {  // a frame, or one of the 16 kinds to skip
         return s.starts_with("\x28\xb5\x2f\xfd") ||
                (has_at(s, 1, "\x2a\x4d\x18") && (s[0] & 0xf0) == 0x50);
     }},
    {"zip", ".zip ",
     [](std::string_view s) { return s.starts_with("PK\3\4") || s.starts_with("PK\5\6"); }},
    {"tar", ".tar ",
     [](std::string_view s) {
         // A tar header has its magic field at byte 257.
         return has_at(s, 257, "ustar\0"sv) || has_at(s, 257, "ustar  \0"sv);
     }},
}};

std::string extension_of(const std::string& file) {
    std::string extension = std::filesystem::path(file).extension();
    for (char& c : extension) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return extension;
}

template <class Kinds, class Test>
auto first_of(const Kinds& kinds, Test test) {
    const auto found = std::ranges::find_if(kinds, test);
    return found == kinds.end() ? nullptr : &*found;
}

template <class Kinds>
auto with_extension(const Kinds& kinds, const std::string& file) {
    const std::string extension = extension_of(file);
    return first_of(kinds, [&](const auto& kind) {
        return !extension.empty() &&
               kind.extensions.find(extension + " ") != std::string_view::npos;
    });
}

/// The lines that are not empty, without a byte-order mark or blank space at their ends.
std::vector<std::string> lines_of(std::string_view start) {
    std::string text(start);
    if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff")) {
        std::erase(text.erase(0, 2), '\0');
    } else if (text.starts_with("\xef\xbb\xbf")) {
        text.erase(0, 3);
    }
    std::ranges::replace(text, '\r', '\n');
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream >> std::ws, line);) {
        lines.push_back(line.erase(line.find_last_not_of(" \t") + 1));
    }
    return lines;
}

bool is_sequence(const std::string& line) {
    return std::ranges::all_of(line, is_sequence_letter) ||
           (line.size() >= 4 && is_primer(line.front()) &&
            std::all_of(line.begin() + 1, line.end(), is_colour));
}

bool is_note(const std::string& line) { return is_comment_mark(line.front()); }

bool is_plainly_fasta(const std::vector<std::string>& lines) {
    constexpr std::size_t least_letters = 4;
    const auto first = std::ranges::find_if_not(lines, is_note);
    std::size_t letters = 0;
    for (const std::string& line : lines) {
        if (!line.starts_with('>') && !is_note(line)) {
            if (!is_sequence(line) &&
                line.find_first_not_of("ACGTUNacgtun ") != std::string::npos) {
                return false;
            }
            letters += line.size();
        }
    }
    return letters >= least_letters && first->starts_with('>');
}

bool is_plainly_fastq(std::vector<std::string> lines) {
    lines.erase(lines.begin(), std::ranges::find_if_not(lines, is_note));
    if (lines.empty() || !lines.front().starts_with('@')) {
        return false;
    }
    const auto after = std::find_if_not(lines.begin() + 1, lines.end(), is_sequence);
    if (after == lines.end()) {  // one read may fill the 64 KiB that we see
        return lines.size() == 2 && lines.back().size() > 60'000;
    }
    const bool is_empty_read = after == lines.begin() + 1;
    return after->starts_with('+') &&
           (!is_empty_read || (lines.size() > 2 && lines[2].starts_with('@')));
}

/// Whether a line is like 7, "7", 7.0 or 7.000e+00. A 64-bit number has at most 20 digits, and a
/// longer line is a text of its own, such as the digits of pi.
bool is_whole_number(std::string line) {
    std::erase(line, '"');
    const std::size_t digits = std::min(line.find_first_not_of("0123456789"), line.size());
    const std::string rest = line.substr(digits);
    return digits >= 1 && digits <= 20 &&
           (rest.empty() || rest == ".0" || rest == ".00" ||
            (rest.find_first_not_of("0123456789", 1) + 4 == rest.size() &&
             fnmatch("?.[0-9]*[eE]+[0-9][0-9]", line.c_str(), 0) == 0));
}

/// Whether the lines are a column of numbers. Of ten or more, the first may be a heading and the
/// last may be cut short.
bool is_plainly_a_column(const std::vector<std::string>& lines) {
    const std::ptrdiff_t spared = lines.size() >= 10 ? 1 : 0;
    return lines.size() >= 3 &&
           std::all_of(lines.begin() + spared, lines.end() - spared, is_whole_number);
}

}  // namespace

std::span<const file_format> file_formats_known() { return all_formats; }
std::span<const packing> packings() { return all_packings; }

const file_format* format_called(std::string_view name) {
    return first_of(all_formats, [name](const file_format& each) { return each.name == name; });
}

const file_format* format_by_name(const std::string& file) {
    return with_extension(all_formats, file);
}

const file_format* format_by_content(std::string_view start) {
    if (start.starts_with("\x93NUMPY")) {
        return format_called("npy");
    }
    const std::vector<std::string> lines = lines_of(start);
    if (is_plainly_fasta(lines)) {
        return format_called("fasta");
    }
    if (is_plainly_fastq(lines)) {
        return format_called("fastq");
    }
    return is_plainly_a_column(lines) ? format_called("integers") : nullptr;
}

const packing* packing_called(std::string_view name) {
    return first_of(all_packings, [name](const packing& each) { return each.name == name; });
}

const packing* packing_by_name(const std::string& file) {
    return with_extension(all_packings, file);
}

const packing* packing_by_content(std::string_view start) {
    return first_of(all_packings, [start](const packing& each) { return each.starts(start); });
}

bool is_desktop_litter(const std::string& file) {
    const std::string name = std::filesystem::path(file).filename();
    return name.starts_with("._") || name == ".DS_Store" || name == "Thumbs.db" ||
           name == "desktop.ini" || name == "Desktop.ini";
}

std::string_view foreign_packing(std::string_view start) {
    for (const auto& [name, signature] : {std::pair{"7z"sv, "7z\xbc\xaf\x27\x1c"sv},
                                          {"rar"sv, "Rar!\x1a\x07"sv},
                                          {"lz4"sv, "\x04\x22\x4d\x18"sv},
                                          {"lzma"sv, "\x5d\0\0\x80\0"sv},
                                          {"lzip"sv, "LZIP\1"sv},
                                          {"compress"sv, "\x1f\x9d\x90"sv}}) {
        if (start.starts_with(signature)) {
            return name;
        }
    }
    return "";
}

bool has_foreign_name(const std::string& file) {
    const std::string extension = extension_of(file);
    return !extension.empty() &&
           ".7z .rar .lz4 .lzma .lz .z "sv.find(extension + " ") != std::string_view::npos;
}

std::string unpacked_name(const std::string& file, const packing& outer) {
    if (packing_by_name(file) != &outer) {
        return file;
    }
    return std::filesystem::path(file).replace_extension(
        extension_of(file).starts_with(".t") ? ".tar" : "");
}

}  // namespace dynseq::bench
