#include "workloads/inputs/input.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "workloads/digest.hpp"
#include "workloads/inputs/alphabet.hpp"
#include "workloads/inputs/bwt.hpp"
#include "workloads/inputs/file_formats.hpp"
#include "workloads/inputs/generators.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

input read_input(const input_spec& spec) {
    input result;
    try {
        result.symbols = read_symbols(spec.path, spec.values);
    } catch (const user_error& error) {
        throw user_error(fmt::format("{}: {}", spec.place, error.what()));
    }
    result.sigma = std::max<std::uint64_t>(1, number_densely(result.symbols));
    return result;
}

input generate_input(const input_spec& spec, std::uint64_t seed) {
    // The BWT is of the very text that the same entry gives without it.
    settings untransformed = spec.values;
    untransformed.set({"bwt", false, settings::origin::fallback, true});
    random_source random(seed, labelled(spec.source, untransformed.identity()));
    input result{symbol_vector(spec.values.integer("n")), spec.values.integer("sigma")};
    find_generator(spec.source).fill(result.symbols, spec.values, random);
    return result;
}

}  // namespace

parameter_list transform_parameters() {
    return {parameter::flag("bwt", false, "use the Burrows-Wheeler transform of the text")};
}

input_shape inspect_input(const input_spec& spec) {
    if (spec.path.empty()) {
        return {spec.values.integer("n"), spec.values.integer("sigma")};
    }
    const input text = read_input(spec);
    return {text.symbols.size(), text.sigma};
}

input load_input(const input_spec& spec, std::uint64_t seed) {
    input result = spec.path.empty() ? generate_input(spec, seed) : read_input(spec);
    if (spec.values.flag("bwt")) {
        result.symbols = burrows_wheeler(result.symbols, result.sigma);
    }
    const auto counts = count_symbols(result.symbols);
    result.distinct = counts.size();
    result.h0 = entropy(counts);
    result.hash = digest(result.symbols);
    return result;
}

}  // namespace dynseq::bench
