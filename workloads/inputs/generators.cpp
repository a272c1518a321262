#include "workloads/inputs/generators.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "workloads/limits.hpp"

namespace dynseq::bench {
namespace {

/// Adds n symbols.
template <class Next>
void fill_with(symbol_builder& text, const settings& values, Next next) {
    for (std::uint64_t left = values.integer("n"); left > 0; --left) {
        text.push_back(static_cast<std::uint32_t>(next()));
    }
}

void fill_uniform(symbol_builder& text, const settings& values, random_source& random) {
    fill_with(text, values, [&, sigma = values.integer("sigma")] { return random.below(sigma); });
}

void fill_zipf(symbol_builder& text, const settings& values, random_source& random) {
    const zipf_distribution zipf(values.integer("sigma"), values.real("exponent"));
    fill_with(text, values, [&] { return zipf(random); });
}

/// A multiplier that shares no factor with sigma permutes the alphabet.
void fill_scattered(symbol_builder& text, const settings& values, random_source& random) {
    const std::uint64_t sigma = values.integer("sigma");
    const std::uint64_t stretch = values.integer("n") / values.integer("stretches") + 1;
    const zipf_distribution zipf(sigma, values.real("exponent"));
    std::uint64_t done = 0;
    std::uint64_t multiplier = 0;
    std::uint64_t offset = 0;
    fill_with(text, values, [&] {
        if (done++ % stretch == 0) {
            offset = random.below(sigma);
            do {
                multiplier = random.below(sigma);
            } while (std::gcd(multiplier, sigma) != 1);
        }
        return (zipf(random) * multiplier + offset) % sigma;
    });
}

void fill_bits(symbol_builder& text, const settings& values, random_source& random) {
    fill_with(text, values,
              [&, density = values.real("density")] { return random.chance(density); });
}

void fill_runs(symbol_builder& text, const settings& values, random_source& random) {
    const std::uint64_t sigma = values.integer("sigma");
    const double change = 1 / values.real("mean_run");
    std::uint64_t symbol = random.below(sigma);
    fill_with(text, values, [&] {
        if (sigma > 1 && random.chance(change)) {
            symbol = (symbol + 1 + random.below(sigma - 1)) % sigma;
        }
        return symbol;
    });
}

/// Each context rotates a Zipf distribution by an amount of its own, found by hashing, so that no
/// table of sigma^order entries is needed.
void fill_markov(symbol_builder& text, const settings& values, random_source& random) {
    const std::uint64_t sigma = values.integer("sigma");
    const std::uint64_t order = values.integer("order");
    const zipf_distribution zipf(sigma, values.real("exponent"));
    const std::uint64_t salt = random.bits();
    const std::uint64_t multiplier = random.bits() | 1;
    symbol_vector context;
    fill_with(text, values, [&] {
        std::uint64_t hash = salt;
        for (const std::uint32_t earlier : context) {
            hash = (hash ^ earlier) * multiplier;
            hash = (hash ^ (hash >> 32)) * multiplier;
            hash ^= hash >> 32;
        }
        if (context.size() == order) {
            context.erase(context.begin());
        }
        return context.emplace_back((hash % sigma + zipf(random)) % sigma);
    });
}

/// Each copy differs from the base, and not from the copy before it.
void fill_copies(symbol_builder& text, const settings& values, random_source& random) {
    const std::uint64_t sigma = values.integer("sigma");
    const double rate = values.real("mutation_rate");
    symbol_builder builder;
    for (std::uint64_t left = std::min(values.integer("base_length"), values.integer("n"));
         left > 0; --left) {
        builder.push_back(static_cast<std::uint32_t>(random.below(sigma)));
    }
    const symbol_array base = builder.finish();
    std::uint64_t at = 0;
    fill_with(text, values, [&] {
        const std::uint64_t symbol = base[at];
        at = at + 1 < base.size() ? at + 1 : 0;
        return sigma > 1 && random.chance(rate) ? (symbol + 1 + random.below(sigma - 1)) % sigma
                                                : symbol;
    });
}

/// A copy of `parent` with mutations, and with indels of 1 to 10 symbols. It is cut or padded with
/// random symbols to keep its length, so an empty parent gives a random strain. Strains are kept
/// in reverse, so it is their start that is cut or padded.
symbol_vector strain_after(const symbol_vector& parent, const settings& values,
                           random_source& random) {
    const std::uint64_t sigma = values.integer("sigma");
    const std::uint64_t length = std::min(values.integer("base_length"), values.integer("n"));
    const double mutation_rate = values.real("mutation_rate");
    const double indel_rate = values.real("indel_rate");
    symbol_vector strain;
    for (std::uint64_t at = 0, inserted = 0; strain.size() < length;) {
        if (random.chance(indel_rate)) {
            const std::uint64_t count = 1 + random.below(10);
            (random.chance(0.5) ? at : inserted) += count;
        }
        const bool is_new = inserted > 0 || at >= parent.size() || random.chance(mutation_rate);
        strain.push_back(is_new ? static_cast<std::uint32_t>(random.below(sigma)) : parent[at]);
        inserted > 0 ? --inserted : ++at;
    }
    return strain;
}

/// Each strain descends from a random earlier one.
void fill_strains(symbol_builder& text, const settings& values, random_source& random) {
    std::vector<symbol_vector> strains;
    std::uint64_t left = 0;
    fill_with(text, values, [&] {
        if (left == 0) {
            strains.push_back(strain_after(
                strains.empty() ? symbol_vector() : strains[random.below(strains.size())], values,
                random));
            left = strains.back().size();
        }
        return strains.back()[--left];
    });
}

void fill_sums(symbol_builder& text, const settings& values, random_source& random) {
    const std::uint64_t d = values.integer("d");
    const std::uint64_t bound = std::uint64_t{1} << values.integer("k");
    const double zero_share = values.real("zero_share");
    for (std::uint64_t left = values.integer("n"); left > 0; --left) {
        const bool is_zero = random.chance(zero_share);
        for (std::uint64_t j = 0; j < d; ++j) {
            text.push_back(is_zero ? 0 : static_cast<std::uint32_t>(random.below(bound)));
        }
    }
}

std::vector<generator> make_sums_generators() {
    return {{"uniform",
             "independent k-bit integers, but for some positions that are all zeros",
             {parameter::integer("n", {}, 0, limits::positions, "length of each sequence")
                  .as_required(),
              parameter::integer("d", {}, 1, 1024, "number of sequences").as_required(),
              parameter::integer("k", {}, 1, 32, "bits of an integer").as_required(),
              parameter::real("zero_share", 0.25, 0, 1,
                              "share of positions that are all zeros, and so can be erased")},
             fill_sums}};
}

std::vector<generator> make_generators() {
    const parameter n = parameter::integer("n", {}, 0, limits::symbols, "length").as_required();
    const parameter sigma =
        parameter::integer("sigma", {}, 1, limits::sigma, "size of the alphabet").as_required();
    return {
        {"uniform", "independent symbols, all equally likely", {n, sigma}, fill_uniform},
        {"zipf",
         "independent symbols; symbol r has weight 1 / (r + 1)^exponent",
         {n, sigma, parameter::real("exponent", 1, 0, 16, "skew; 0 is uniform")},
         fill_zipf},
        {"scattered",
         "zipf's weights on scattered values, which are drawn anew for each stretch",
         {n, sigma, parameter::real("exponent", 1, 0, 16, "skew; 0 is uniform"),
          parameter::integer("stretches", 1, 1, limits::symbols, "parts of equal length")},
         fill_scattered},
        {"bits",
         "independent, biased bits",
         {n, parameter::integer_among("sigma", 2, {2}, "size of the alphabet"),
          parameter::real("density", 0.5, 0, 1, "probability of a one")},
         fill_bits},
        {"runs",
         "runs of equal symbols, of geometric length",
         {n, sigma, parameter::real("mean_run", 16, 1, 1e12, "mean length of a run")},
         fill_runs},
        {"markov",
         "a symbol follows a Zipf distribution that depends on its context",
         {n, sigma, parameter::integer("order", 1, 1, 16, "symbols in a context"),
          parameter::real("exponent", 2, 0, 16, "skew within a context")},
         fill_markov},
        {"copies",
         "near-copies of one random text, as in a collection of genomes",
         {n, parameter::integer("sigma", 4, 1, limits::sigma, "size of the alphabet"),
          parameter::integer("base_length", 65536, 1, limits::symbols, "length of one copy"),
          parameter::real("mutation_rate", 0.0005, 0, 1, "share of a copy's symbols that differ")},
         fill_copies},
        {"strains",
         "texts that are related by a tree of mutations and indels",
         {n, parameter::integer("sigma", 4, 1, limits::sigma, "size of the alphabet"),
          parameter::integer("base_length", 40000, 1, limits::symbols, "length of one strain"),
          parameter::real("mutation_rate", 0.0005, 0, 1,
                          "share of its parent's symbols that a strain draws anew"),
          parameter::real("indel_rate", 0.0001, 0, 1,
                          "insertions and deletions of 1 to 10 symbols, per symbol")},
         fill_strains},
    };
}

}  // namespace

const std::vector<generator>& generators(problem task) {
    static const std::vector<generator> texts = make_generators();
    static const std::vector<generator> sums = make_sums_generators();
    return task == problem::sums ? sums : texts;
}

const generator& find_generator(const std::string& name, problem task) {
    const auto found = std::ranges::find(generators(task), name, &generator::name);
    if (found == generators(task).end()) {
        throw std::logic_error("no generator is called " + name);
    }
    return *found;
}

}  // namespace dynseq::bench
