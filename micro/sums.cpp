// Every public call of the partial sums, on four sequences of bytes.
#include <dynseq/paper/cspsi.hpp>

#include "micro/inputs.hpp"
#include "micro/table.hpp"

namespace dynseq::micro {
namespace {

template <class Sums>
struct sums_fixture {
    /// Every other position holds only zeros, and so can be erased.
    explicit sums_fixture(size_type n) : values(words.take(4 * n)), subject(4, 8) {
        for (size_type at = 0; at < values.size(); at += 8) {
            std::fill_n(&values[at], 4, 0);
        }
        subject = Sums(4, 8, values);
    }

    symbols values;
    Sums subject;
};

template <class Sums>
bool add_sums(const std::string& name) {
    for (const size_type n : {1000U, 1'000'000U}) {
        const table<sums_fixture<Sums>> calls(
            name, n, [](size_type size) { return std::make_shared<sums_fixture<Sums>>(size); });
        const auto at = [](const Sums& s, size_type q) { return scattered(q, s.size()); };
        const auto construct = WAY(return Sums(4, 8, f.values).size());
        const size_type times = std::min(many, n / 4);
        calls.query("access", "lg n", many,
                    {WAY(return s.access(q % 4, at(s, q))),
                     WAY(return s.sum(q % 4, at(s, q) + 1) - s.sum(q % 4, at(s, q)))});
        calls.query("sum", "lg n", many, {WAY(return s.sum(q % 4, at(s, q)))});
        calls.query("search", "lg n", many, {WAY(return s.search(q % 4, 16 * at(s, q) + 1))});
        calls.query("size_in_bytes", "1", 1000, {WAY(return s.size_in_bytes())});
        calls.edit("update", "lg n", times, { WAY(s.update(q % 4, at(s, q), 1); return 0) });
        calls.edit("insert", "lg n", times, { WAY(s.insert(at(s, q)); return 0) });
        calls.edit("erase", "lg n", times, { WAY(s.erase(q % times); return 0) });
        calls.query("construct", "n", 1, {construct});
        calls.query("copy", "n", 1, {WAY(return Sums(s).size()), construct});
        calls.query("check_invariants", "n", 1, {WAY(return s.check_invariants())});
    }
    return true;
}

[[maybe_unused]] const bool has_sums =
    add_sums<cspsi>("cspsi") && add_sums<amortized_cspsi>("amortized_cspsi");

}  // namespace
}  // namespace dynseq::micro
