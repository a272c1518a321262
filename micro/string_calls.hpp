// Every public call of a string, and the obvious ways to do without it.
#pragma once

#include <sstream>

#include "micro/inputs.hpp"
#include "micro/table.hpp"

namespace dynseq::micro {

template <class String>
inline constexpr bool is_tuned = requires(std::istream& in) { String::load(in); };

template <class String>
struct string_fixture {
    static constexpr size_type drawn = 1 << 16;

    string_fixture(const input& source, size_type n, bool is_grown)
        : text(source.take(n)),
          subject(is_grown ? grown<String>(source.sigma, text) : String(source.sigma, text)),
          twin(subject),
          read(n),
          found(drawn),
          answers(drawn) {
        for (size_type q = 0; q < drawn; ++q) {
            const size_type i = scattered(q + drawn, n);
            positions.push_back(scattered(q, n));
            letters.push_back(text[i]);
            ks.push_back(subject.inverse_select(i).rank + 1);
        }
        if constexpr (is_tuned<String>) {
            subject.save(saved);
        }
    }

    [[nodiscard]] size_type i(size_type q) const { return positions[q % drawn]; }
    [[nodiscard]] symbol_type c(size_type q) const { return letters[q % drawn]; }
    [[nodiscard]] size_type k(size_type q) const { return ks[q % drawn]; }

    [[nodiscard]] std::span<symbol_type> extracted(const String& s, size_type from,
                                                   size_type length) {
        s.extract(from, length, read.begin());
        return std::span(read).first(length);
    }

    symbols text;
    String subject;
    String twin;
    symbols read;
    symbols found;
    std::vector<size_type> answers;
    std::vector<size_type> positions;
    symbols letters;
    std::vector<size_type> ks;
    std::stringstream file;
    std::stringstream saved;
};

void add_queries(const auto& calls) {
    calls.query("access", "lg n", many,
                {WAY(return s[f.i(q)]), WAY(return f.extracted(s, f.i(q), 1)[0])});
    calls.query("rank", "lg n", many, {WAY(return s.rank(f.i(q), f.c(q)))});
    calls.query("select", "lg n", many, {WAY(return s.select(f.k(q), f.c(q)))});
    calls.query("inverse_select", "lg n", many,
                {WAY(return s.inverse_select(f.i(q)).rank), WAY(return s.rank(f.i(q), s[f.i(q)]))});
    calls.query("rank_pair", "lg n", many, {
        WAY(const auto [a, b] = s.rank_pair(f.i(q) - f.i(q) % 99, f.i(q), f.c(q)); return b - a),
            WAY(return s.rank(f.i(q), f.c(q)) - s.rank(f.i(q) - f.i(q) % 99, f.c(q)))
    });
    calls.query("size_in_bytes", "1", 1000, {WAY(return s.size_in_bytes())});
    for (const size_type count : {4U, 1024U}) {
        const auto part = [count](auto& all, size_type q) {
            return std::span(all).subspan(q * count % all.size(), count);
        };
        const std::string size = "/" + std::to_string(count);
        calls.query("batch_access" + size, "lg n each", many / count, {
            WAY(s.access(part(f.positions, q), part(f.found, q)); return 0),
                WAY(return loop(count, [&](size_type t) { return s[f.i(q * count + t)]; }))
        });
        calls.query("batch_rank" + size, "lg n each", many / count, {
            WAY(s.rank(part(f.positions, q), part(f.letters, q), part(f.answers, q)); return 0),
                WAY(return loop(count, [&](size_type t) {
                    return s.rank(f.i(q * count + t), f.c(q * count + t));
                }))
        });
        calls.query("batch_select" + size, "lg n each", many / count, {
            WAY(s.select(part(f.ks, q), part(f.letters, q), part(f.answers, q)); return 0),
                WAY(return loop(count, [&](size_type t) {
                    return s.select(f.k(q * count + t), f.c(q * count + t));
                }))
        });
    }
}

void add_reading(const auto& calls, size_type length, const char* range_cost) {
    const std::string size = "/" + std::to_string(length);
    const size_type times = std::min<size_type>(1000, 200'000 / length);
    const auto from = [length](const auto& s, size_type q) {
        return scattered(q, s.size() - length);
    };
    const auto read = [=](auto& f, auto& s, size_type q) {
        return f.extracted(s, from(s, q), length);
    };
    const auto at = [=](auto& s, size_type q) {
        return s.begin() + static_cast<std::ptrdiff_t>(from(s, q));
    };
    const auto accesses =
        WAY(return loop(length, [&, i = from(s, q)](size_type t) { return s[i + t]; }));
    const auto extract = WAY(return read(f, s, q)[0]);
    calls.query("extract" + size, "length", times, {extract, accesses});
    calls.query("iterate" + size, "length", times, {
        WAY(auto it = at(s, q); return loop(length, [&](size_type) { return *++it; })), accesses
    });
    calls.query("iterate_back" + size, "length", times, {
        WAY(auto it = at(s, q) + static_cast<std::ptrdiff_t>(length);
            return loop(length, [&](size_type) { return *--it; })),
            accesses
    });
    calls.query("iterate_to_and_fro" + size, "length", times, {
        WAY(auto it = at(s, q);
            return loop(length, [&](size_type t) { return t % 2 == 0 ? *++it : *--it; })),
            WAY(return loop(length, [&, i = from(s, q)](size_type t) { return s[i + 1 - t % 2]; }))
    });
    calls.query("for_each_run" + size, "length", times, {
        WAY(size_type runs = 0;
            s.for_each_run(from(s, q), from(s, q) + length, [&](auto...) { ++runs; }); return runs),
            WAY(return length - std::ranges::unique(read(f, s, q)).size())
    });
    calls.query("range_count" + size, range_cost, times,
                {WAY(return s.range_count(from(s, q), from(s, q) + length, f.c(q) / 2, f.c(q))),
                 WAY(return static_cast<size_type>(std::ranges::count_if(
                     read(f, s, q),
                     [high = f.c(q)](symbol_type c) { return high / 2 <= c && c < high; })))});
    calls.query("quantile" + size, range_cost, times, {
        WAY(return s.quantile(from(s, q), from(s, q) + length, length / 2 + 1)),
            WAY(const auto all = read(f, s, q);
                std::ranges::nth_element(all, all.begin() + std::ssize(all) / 2);
                return all[length / 2])
    });
    calls.query("next_value" + size, range_cost, times,
                {WAY(return s.next_value(from(s, q), from(s, q) + length, f.c(q)).value_or(0)),
                 WAY(return std::ranges::min(read(f, s, q), {},
                                             [low = f.c(q)](symbol_type c) { return c - low; }))});
    calls.query("for_each_symbol" + size, range_cost, times / 4 + 1, {
        WAY(size_type sum = 0; s.for_each_symbol(from(s, q), from(s, q) + length,
                                                 [&](auto, size_type rank, auto) { sum += rank; });
            return sum),
            WAY(const auto all = read(f, s, q); std::ranges::sort(all);
                return loop(length - std::ranges::unique(all).size(),
                            [&](size_type t) { return s.rank(from(s, q), all[t]); }))
    });
}

void add_updates(const auto& calls, size_type n) {
    const size_type times = std::min(many, n / 4);
    const auto at = [](const auto& s, size_type q) { return scattered(q, s.size()); };
    calls.edit("insert", "lg n", times, {
        WAY(s.insert(at(s, q), f.c(q)); return 0), WAY(s.insert_run(at(s, q), f.c(q), 1); return 0)
    });
    calls.edit("erase", "lg n", times,
               { WAY(return s.erase(at(s, q))), WAY(s.erase_range(at(s, q), 1); return 0) });
    calls.edit("push_back", "lg n", times,
               { WAY(s.push_back(f.c(q)); return 0), WAY(s.insert(s.size(), f.c(q)); return 0) });
    calls.edit("insert_and_rank", "lg n", times, {
        WAY(return s.insert_and_rank(at(s, q), f.c(q))),
            WAY(const size_type i = at(s, q); s.insert(i, f.c(q)); return s.rank(i, f.c(q)))
    });
    calls.edit("replace", "lg n", times, {
        WAY(return s.replace(f.i(q), f.c(q))),
            WAY(const size_type old = s.erase(f.i(q)); s.insert(f.i(q), f.c(q)); return old)
    });
}

void add_bulk_edits(const auto& calls, size_type n, size_type length) {
    const std::string size = "/" + std::to_string(length);
    const size_type times = std::min<size_type>(60, n / 2 / length);
    const auto at = [length](const auto& s, size_type q) {
        return scattered(q, s.size() - length);
    };
    const auto added = [=](const auto& f, size_type q) {
        return std::span(f.text).subspan(at(f.text, ~q), length);
    };
    calls.edit("insert_range" + size, "length + lg n", times, {
        WAY(s.insert_range(at(s, q), added(f, q)); return 0),
            WAY(return loop(length, [&, i = at(s, q), all = added(f, q)](size_type t) {
                s.insert(i + t, all[t]);
                return t;
            }))
    });
    calls.edit("insert_run" + size, "length + lg n", times, {
        WAY(s.insert_run(at(s, q), f.c(q), length); return 0),
            WAY(return loop(length, [&, i = at(s, q)](size_type t) {
                s.insert(i + t, f.c(q));
                return t;
            }))
    });
    calls.edit("erase_range" + size, "length + lg n", times, {
        WAY(s.erase_range(at(s, q), length); return 0),
            WAY(return loop(length, [&, i = at(s, q)](size_type) { return s.erase(i); }))
    });
}

template <class String>
void add_wholes(const table<string_fixture<String>>& calls, size_type n) {
    const size_type times = 20'000 / n;
    const auto construct = WAY(return String(s.sigma(), f.text).size());
    const auto runs_of = [](const String& s) {
        std::vector<std::pair<symbol_type, size_type>> runs;
        s.for_each_run(0, s.size(),
                       [&](symbol_type c, size_type length) { runs.emplace_back(c, length); });
        return runs;
    };
    calls.query("construct", "n", times, {
        construct, WAY(String made(s.sigma()); return loop(s.size(), [&](size_type t) {
                           made.push_back(f.text[t]);
                           return t;
                       }))
    });
    calls.query("construct_one", "1", 1000, {
        WAY(return String(s.sigma(), std::array{f.c(q)}).size()),
            WAY(String made(s.sigma()); made.push_back(f.c(q)); return made.size())
    });
    calls.query("copy", "size", times,
                {WAY(return String(s).size()), WAY(return String(s.sigma(), s).size())});
    calls.query("equal", "size", times,
                {WAY(return s == f.twin), WAY(return std::ranges::equal(s, f.twin)),
                 WAY(return runs_of(s) == runs_of(f.twin))});
    calls.query("check_invariants", "n", times, {WAY(return s.check_invariants())});
    calls.edit("shrink_to_fit", "size", 1,
               { WAY(s.shrink_to_fit(); return 0), WAY(s = String(s.sigma(), s); return 0) });
    if constexpr (is_tuned<String>) {
        const auto save = WAY(s.save(f.file.seekp(0)); return 0);
        calls.query("save", "size", times, {
            save, WAY(const auto all = std::as_bytes(f.extracted(s, 0, s.size()));
                      f.file.seekp(0).write(reinterpret_cast<const char*>(all.data()),
                                            std::ssize(all));
                      return 0)
        });
        calls.query("load", "size", times,
                    {WAY(return String::load(f.saved.seekg(0)).size()), construct});
    }
}

/// A small string has 1000 symbols, and a large one `large`.
template <class String>
bool add_string(const std::string& name, std::initializer_list<input> inputs,
                size_type large = 1'000'000) {
    for (const input& source : inputs) {
        for (const size_type n : {size_type{1000}, large}) {
            for (const bool is_grown : {false, true}) {
                const table<string_fixture<String>> calls(
                    name + "/" + source.name + (is_grown ? "/grown" : "/built"), n,
                    [=](size_type size) {
                        return std::make_shared<string_fixture<String>>(source, size, is_grown);
                    });
                add_queries(calls);
                for (const size_type length : {size_type{4}, size_type{100}, n / 4}) {
                    add_reading(calls, length,
                                is_tuned<String> ? "lg n for each answer" : "length");
                }
                add_updates(calls, n);
                for (const size_type length : {1U, 4U, 30U, 100U, 500U, 3000U, 10'000U}) {
                    if (2 * length <= n) {
                        add_bulk_edits(calls, n, length);
                    }
                }
                add_wholes(calls, n);
            }
        }
    }
    return true;
}

}  // namespace dynseq::micro
