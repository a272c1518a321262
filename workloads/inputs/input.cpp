#include "workloads/inputs/input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "workloads/digest.hpp"
#include "workloads/inputs/alphabet.hpp"
#include "workloads/inputs/bwt.hpp"
#include "workloads/inputs/file_formats.hpp"
#include "workloads/inputs/generators.hpp"
#include "workloads/limits.hpp"
#include "workloads/traces/outside_trace.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

bool has_documents(const input_spec& spec, std::string_view kind) {
    return spec.task == problem::collection && spec.values.text("documents") == kind;
}

unsigned width_of(const input_spec& spec, std::uint64_t sigma) {
    const unsigned least = spec.task == problem::collection ? 8 : 1;
    return spec.task == problem::sums ? 32 : std::max(least, symbol_view::width_for(sigma));
}

/// Documents of one length, or one of everything. A collection always has a document.
void cut_evenly(const input_spec& spec, input& text) {
    const std::uint64_t n = text.symbols.size();
    const std::uint64_t length =
        has_documents(spec, "pieces") ? spec.values.integer("piece_length") : n;
    for (std::uint64_t end = length; end < n; end += length) {
        text.document_ends.push_back(end);
    }
    text.document_ends.push_back(n);
}

std::vector<std::uint64_t> line_starts(symbol_view text) {
    std::vector<std::uint64_t> starts{0};
    for (std::uint64_t start = 1; start < text.size(); ++start) {
        if (text[start - 1] == '\n') {
            starts.push_back(start);
        }
    }
    return starts;
}

/// Empty where the documents are cut evenly.
std::vector<std::uint64_t> document_starts(const input_spec& spec, const file_symbols& read) {
    const bool has_records = read.format == "fasta" || read.format == "fastq";
    if (has_documents(spec, "records") && read.record_starts.empty()) {
        throw user_error(fmt::format(
            R"({} has no FASTA or FASTQ record. Give its "format", or other "documents".)",
            spec.source));
    }
    if (has_documents(spec, "lines") && read.format != "bytes" &&
        line_starts(read.symbols).size() == 1) {
        throw user_error(fmt::format(R"(the format {} keeps no line ends. Use "documents": "{}".)",
                                     read.format, has_records ? "records" : "pieces"));
    }
    if (has_documents(spec, "lines")) {  // a file's last line may lack its line end
        std::vector<std::uint64_t> starts;
        std::ranges::set_union(line_starts(read.symbols), read.file_starts,
                               std::back_inserter(starts));
        starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
        starts.resize(starts.size() -
                      (starts.size() > 1 && starts.back() == read.symbols.size() ? 1 : 0));
        return starts;
    }
    if (has_documents(spec, "records")) {
        return read.record_starts;
    }
    return has_documents(spec, "files") ? read.file_starts : std::vector<std::uint64_t>();
}

/// Leaves in `shape` how the files were read.
input read_input(const input_spec& spec, input_shape& shape) {
    input result;
    try {
        if (spec.is_trace) {
            const auto recorded = load_trace(spec.files, spec.values);
            shape.readings = {recorded->reading};
            shape.traced = recorded->steps.kinds;
            shape.traced_length = recorded->steps.operations.size();
            return {.symbols = recorded->final,
                    .sigma = recorded->inserted.sigma,
                    .format = "trace",
                    .recorded = recorded};
        }
        const file_symbols read = read_files(spec.files, spec.values);
        result = {.symbols = read.symbols, .format = read.format};
        shape.readings = read.readings;
        shape.warnings = read.warnings;
        if (const auto starts = document_starts(spec, read); !starts.empty()) {
            result.document_ends.assign(starts.begin() + 1, starts.end());
            result.document_ends.push_back(read.symbols.size());
        } else if (spec.task == problem::collection) {
            cut_evenly(spec, result);
        }
    } catch (const user_error& error) {
        throw user_error(fmt::format("{}: {}", spec.place, error.what()));
    }
    result.sigma = std::max<std::uint64_t>(1, number_densely(result.symbols));
    if (const unsigned width = width_of(spec, result.sigma); result.symbols.width() < width) {
        result.symbols = repacked(result.symbols, width);
    }
    return result;
}

input_shape generated_shape(const input_spec& spec) {
    const std::uint64_t n = spec.values.integer("n");
    if (spec.task == problem::sums) {
        if (n * spec.values.integer("d") > limits::symbols) {
            throw user_error(fmt::format(R"({}: n times d is above {}. Lower "n" or "d".)",
                                         spec.place, limits::symbols));
        }
        return {n, std::uint64_t{1} << spec.values.integer("k"), n};
    }
    if (has_documents(spec, "lines") || has_documents(spec, "records") ||
        has_documents(spec, "files")) {
        throw user_error(fmt::format(
            R"({}: a generated text has no lines, records or files. Use "documents": "pieces".)",
            spec.place));
    }
    if (spec.task == problem::string) {
        return {n, spec.values.integer("sigma"), n};
    }
    const std::uint64_t length =
        has_documents(spec, "pieces") ? spec.values.integer("piece_length") : n;
    return {n, spec.values.integer("sigma"), n == 0 ? 0 : (n + length - 1) / length,
            std::min(length, n)};
}

input generate_input(const input_spec& spec, std::uint64_t seed) {
    // The BWT is of the very text that the same entry gives without it.
    settings untransformed = spec.values;
    untransformed.set({"bwt", false, settings::origin::fallback, true});
    random_source random(seed, labelled(spec.source, untransformed.identity()));
    const input_shape shape = generated_shape(spec);
    const std::uint64_t d = spec.task == problem::sums ? spec.values.integer("d") : 1;
    symbol_builder symbols(width_of(spec, shape.sigma));
    find_generator(spec.source, spec.task).fill(symbols, spec.values, random);
    input result{.symbols = symbols.finish(), .sigma = shape.sigma, .sequences = d};
    if (spec.task == problem::collection) {
        cut_evenly(spec, result);
    }
    return result;
}

std::uint64_t runs_in_transform(const input& text) {
    symbol_builder joined(8);
    for (std::uint64_t index = 0; index < text.document_ends.size(); ++index) {
        for (const char c : text.document(index)) {
            joined.push_back(static_cast<unsigned char>(c) + 1U);
        }
        joined.push_back(0);
    }
    return count_runs(burrows_wheeler(joined.finish(), text.sigma + 1));
}

}  // namespace

input input::prefix(std::uint64_t most_symbols) const {
    const std::uint64_t length = std::min(n(), most_symbols / sequences) * sequences;
    input part{.symbols = repacked(symbols.slice(0, length), symbols.width()),
               .sigma = sigma,
               .sequences = sequences};
    part.counts = count_symbols(part.symbols);
    if (!document_ends.empty()) {
        part.document_ends.assign(document_ends.begin(),
                                  std::ranges::lower_bound(document_ends, length));
        part.document_ends.push_back(length);
    }
    return part;
}

parameter_list transform_parameters(problem task) {
    if (task == problem::sums) {
        return {};
    }
    if (task == problem::collection) {
        return {parameter::choice("documents", "whole",
                                  {"whole", "lines", "records", "files", "pieces"},
                                  "how the input is cut into texts"),
                parameter::integer("piece_length", 1024, 1, limits::document,
                                   "the length of such a piece")};
    }
    return {parameter::flag(
        "bwt", false, "use the Burrows-Wheeler transform of the text, without its terminator")};
}

input_shape inspect_input(const input_spec& spec) {
    input_shape shape;
    if (spec.files.paths.empty()) {
        shape = generated_shape(spec);
    } else {
        const input text = read_input(spec, shape);
        shape.n = text.n();
        shape.sigma = text.sigma;
        shape.elements = text.n() == 0 ? 0 : text.elements();
        shape.file_hash = digest(text.document_ends, digest(text.symbols));
        if (text.recorded) {
            shape.file_hash = text.recorded->steps.whole_digest();
        }
        std::uint64_t start = 0;
        for (const std::uint64_t end : text.document_ends) {
            shape.longest_document =
                std::max(shape.longest_document, end - std::exchange(start, end));
        }
    }
    if (spec.task == problem::collection &&
        (shape.sigma > 256 || shape.longest_document > limits::document)) {
        throw user_error(fmt::format(
            "{}: a collection takes at most 256 different symbols, and documents of at most {}. "
            "This input has {}, and one of {}.",
            spec.place, limits::document, shape.sigma, shape.longest_document));
    }
    return shape;
}

input load_input(const input_spec& spec, std::uint64_t seed) {
    input_shape unused;
    input result = spec.files.paths.empty() ? generate_input(spec, seed) : read_input(spec, unused);
    if (spec.task == problem::string && spec.values.flag("bwt")) {
        result.symbols = burrows_wheeler(result.symbols, result.sigma);
    }
    result.counts = count_symbols(result.symbols);
    result.runs = count_runs(result.symbols);
    result.h0 = entropy(result.counts);
    result.hash = digest(result.document_ends, digest(result.symbols));
    if (spec.task == problem::collection) {
        result.entropies = context_entropies(result.bytes());
        result.bwt_runs = runs_in_transform(result);
    }
    return result;
}

}  // namespace dynseq::bench
