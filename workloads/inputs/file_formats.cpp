#include "workloads/inputs/file_formats.hpp"

#include <fmt/format.h>

#include <ranges>

#include "workloads/inputs/unpacking.hpp"
#include "workloads/limits.hpp"
#include "workloads/suite/json_file.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

std::string title_of(const file_set& files) {
    return files.paths.size() == 1
               ? files.paths.front()
               : fmt::format("{} with {} more files", files.paths.front(), files.paths.size() - 1);
}

[[noreturn]] void refuse_length(const file_set& files) {
    throw user_error(fmt::format(R"({} has more than {} symbols. Take a prefix with "n".)",
                                 title_of(files), limits::symbols));
}

/// The harness sets "most_symbols" for a prefix that may be shorter.
bool is_whole(const settings& values) { return !values.has("n") && !values.has("most_symbols"); }

/// Unpacks everything once and keeps nothing, so that an input that is too large is refused before
/// it takes any memory, and an archive's members are settled before one of them is read.
void survey(const file_set& files, const settings& values) {
    std::uint64_t plain_symbols = 0;
    for (const std::string& path : files.paths) {
        for_each_unpacked(path, files.member, values, [&](const unpacked_file& found) {
            if (!is_whole(values) || (found.layers.empty() && is_stream(path))) {
                return;
            }
            if (found.layers.empty()) {
                const unsigned size = found.format().symbol_bytes;
                plain_symbols += size > 0 ? raw_file(path).size() / size : 0;
            } else {
                found.bytes.skip_rest();
            }
        });
    }
    if (plain_symbols > limits::symbols) {
        refuse_length(files);
    }
}

void read_one(const unpacked_file& found, const settings& values, symbol_sink& sink,
              file_symbols& out) {
    const file_format& format = found.format();
    if (!out.format.empty() && out.format != format.name) {
        found.bytes.fail(fmt::format(
            R"(this has the format {}, and an earlier file of the input has {}. Leave it out, or give "format".)",
            format.name, out.format));
    }
    if (values.has("width") && format.name != "sdsl") {
        found.bytes.fail(R"("width" is only for the format sdsl. Remove it.)");
    }
    if (values.has("column") && format.name != "integers") {
        found.bytes.fail(R"("column" is only for the format integers. Remove it.)");
    }
    out.format = format.name;
    out.file_starts.push_back(sink.size());
    format.read(found.bytes, values, sink);
    std::string reading = fmt::format("{} as {}", found.bytes.path(), format.name);
    reading += sink.detail.empty() ? "" : " of " + sink.detail;
    for (const auto& layer : found.layers | std::views::reverse) {
        reading += fmt::format(" in {}", layer);
    }
    if (sink.size() == out.file_starts.back() && sink.room() > 0 && format.name != "bytes") {
        out.warnings.push_back(found.bytes.path() + " holds no symbols.");
    }
    out.readings.push_back(
        fmt::format("{}: {} symbols", reading, sink.size() - out.file_starts.back()));
}

}  // namespace

parameter_list file_parameters() {
    std::vector<std::string> compressions = names_of(packings());
    compressions.emplace_back("none");
    return {
        parameter::choice("format", {}, names_of(file_formats_known()),
                          "how to read the file; by default its name decides"),
        parameter::choice("compression", {}, compressions,
                          "how to unpack it; by default its name decides, or for text formats and "
                          "npy its content"),
        parameter::integer("n", {}, 0, limits::symbols, "keep only the first n symbols"),
        parameter::choice("column", {}, {},
                          "the column of a table of integers, by its number from 1 or its "
                          R"(heading; "all" reads every cell, row by row)")
            .or_symbol(),
        parameter::integer("width", {}, 1, 64,
                           "the bits of a value, in an sdsl file that does not say"),
        parameter::integer("max_unpacked_mb", {}, 1, 1 << 30,
                           "the most MiB that a file may unpack to; by default 8192, or 100 times "
                           "its size if that is more"),
    };
}

parameter_list unpacking_parameters() {
    parameter_list all = file_parameters();
    std::erase_if(all, [](const parameter& each) {
        return each.name != "compression" && each.name != "max_unpacked_mb";
    });
    return all;
}

std::string complaint_of_emptiness(const file_set& files) {
    return fmt::format(
        R"({} is empty: it holds no symbols. Fetch or export it again, or give "n": 0 if that is meant.)",
        title_of(files));
}

file_symbols read_files(const file_set& files, const settings& values) {
    survey(files, values);
    const bool whole = !values.has("n");
    symbol_sink sink(is_whole(values) ? limits::symbols + 1
                                      : values.integer(whole ? "most_symbols" : "n"));
    file_symbols out;
    bool is_packed = false;
    for (const std::string& path : files.paths) {
        for_each_unpacked(path, files.member, values, [&](const unpacked_file& found) {
            is_packed = is_packed || !found.layers.empty();
            if (sink.room() > 0 || out.readings.empty()) {
                read_one(found, values, sink, out);
            }
        });
    }
    if (sink.size() > limits::symbols) {
        refuse_length(files);
    }
    if (whole && sink.size() == 0) {
        if (is_packed || out.format != "bytes") {
            throw user_error(complaint_of_emptiness(files));
        }
        out.warnings.push_back(title_of(files) + " is empty.");  // a string may start so
    }
    if (!whole && sink.room() > 0) {
        throw user_error(fmt::format(
            R"("n" is {}, but {} has only {} symbols. Lower "n", or leave it out to take them all.)",
            values.integer("n"), title_of(files), sink.size()));
    }
    out.record_starts = std::move(sink.record_starts);
    out.symbols = sink.finish();
    return out;
}

}  // namespace dynseq::bench
