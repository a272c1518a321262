// Structures with planted faults and known sizes, for the tests that run dynseq-bench itself.
#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

void* taken(std::size_t bytes) {
    void* block = std::malloc(bytes);
    std::memset(block, 1, bytes);  // unchecked on purpose
    benchmark::DoNotOptimize(block);
    return block;
}

/// Adds a line to the file that the variable names, if it is set.
template <class Value>
void note(const char* variable, const Value& value) {
    if (const char* log = std::getenv(variable)) {
        std::ofstream(log, std::ios::app) << value << '\n';
    }
}

[[noreturn]] void misbehave(const std::string& fault) {
    if (fault == "crash") {
        std::fputs("last words\n", stderr);
        std::raise(SIGSEGV);
    } else if (fault == "throw") {
        throw std::runtime_error("planted");
    } else if (fault == "exit") {
        std::exit(0);
    }
    for (;;) {
        if (fault == "hungry") {
            taken(1 << 20);
        } else {
            std::this_thread::sleep_for(std::chrono::seconds(1));
        }
    }
}

/// A correct string, but for the one fault that it is told to have.
class planted_string {
public:
    explicit planted_string(const source& from)
        : symbols_(from.symbols.begin(), from.symbols.end()),
          fault_(from.params.text("fault")),
          ballast_(from.params.integer("ballast"), 1),
          burst_(from.params.integer("burst")),
          tag_(from.params.integer("tag")) {
        note("PLANTED_PLACES", reinterpret_cast<std::uintptr_t>(symbols_.data()));
        if (fault_.ends_with("-building")) {
            misbehave(fault_.substr(0, fault_.find('-')));
        }
    }

    [[nodiscard]] size_type size() const { return symbols_.size() + (fault_ == "length" ? 1 : 0); }
    [[nodiscard]] static size_type size_in_bytes() { return 1; }  // the meter must not believe it
    [[nodiscard]] symbol_type access(size_type i) const { return symbols_[i]; }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const {
        note("PLANTED_RANKS", i);
        const bool is_off = fault_ == "rank" && ++ranks_ == 70;
        return static_cast<size_type>(std::count(at(0), at(i), c)) + (is_off ? 1 : 0);
    }

    [[nodiscard]] size_type select(size_type k, symbol_type c) const {
        size_type i = 0;
        for (; k > 0; ++i) {
            k -= symbols_[i] == c ? 1U : 0U;
        }
        return i - 1;
    }

    void insert(size_type i, symbol_type c) {
        if (++inserts_ == 50) {
            c = strike(c);
        }
        symbols_.insert(at(i), c);
    }

    void erase(size_type i) { symbols_.erase(at(i)); }

private:
    [[nodiscard]] std::vector<symbol_type>::const_iterator at(size_type i) const {
        return symbols_.begin() + static_cast<std::ptrdiff_t>(i);
    }

    symbol_type strike(symbol_type c) {
        if (const char* log = std::getenv("PLANTED_LOG"); log != nullptr && ballast_.empty()) {
            std::ofstream(log, std::ios::app) << tag_ << ' ' << size() << '\n';
        }
        if (burst_ > 0) {
            std::free(taken(burst_));
        }
        if (fault_ == "pause") {
            std::this_thread::sleep_for(std::chrono::milliseconds(30));
        } else if (fault_ == "content") {
            return c ^ 1;
        } else if (fault_ != "none" && fault_ != "rank" && fault_ != "length") {
            misbehave(fault_);
        }
        return c;
    }

    std::vector<symbol_type> symbols_;
    std::string fault_;
    std::vector<char> ballast_;
    std::size_t burst_;
    std::uint64_t tag_;
    size_type inserts_ = 0;
    mutable size_type ranks_ = 0;
};

/// It keeps its symbols where a second instance overwrites them.
class global_string {
public:
    explicit global_string(const source& from) {
        symbols().assign(from.symbols.begin(), from.symbols.end());
    }

    [[nodiscard]] static size_type size() { return symbols().size(); }
    [[nodiscard]] static size_type size_in_bytes() { return 1; }
    [[nodiscard]] static symbol_type access(size_type i) { return symbols().at(i); }
    [[nodiscard]] static size_type rank(size_type /*i*/, symbol_type /*c*/) { return 0; }
    [[nodiscard]] static size_type select(size_type /*k*/, symbol_type /*c*/) { return 0; }
    static void erase(size_type i) {
        symbols().erase(symbols().begin() + static_cast<std::ptrdiff_t>(std::min(i, size() - 1)));
    }

private:
    static symbol_vector& symbols() {
        static symbol_vector only;
        return only;
    }
};

const registration global({.name = "global",
                           .description = "for tests",
                           .operations = {op::access, op::erase}},
                          make_string<global_string, const source&>);

const registration planted(
    {.name = "planted",
     .description = "for tests",
     .parameters = {parameter::choice("fault", "none",
                                      {"none", "rank", "content", "length", "crash", "throw",
                                       "exit", "hang", "hungry", "pause", "crash-building",
                                       "hang-building", "hungry-building"},
                                      "most strike at the 50th insert"),
                    parameter::integer("ballast", 0, 0, 1 << 30, "bytes held beside the symbols"),
                    parameter::integer("burst", 0, 0, 1 << 30, "bytes held during one insert"),
                    parameter::integer("tag", 0, 0, 9, "written to $PLANTED_LOG in each run")}},
    make_string<planted_string, const source&>);

}  // namespace
}  // namespace dynseq::bench
