// Strings of zeros whose access costs what is known in advance. `calibrate` measures them.
#include <algorithm>
#include <chrono>
#include <numeric>
#include <random>
#include <vector>

#include "experiments/loading/c_subjects.hpp"
#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

void spin(std::uint64_t ns) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::nanoseconds(ns);
    while (std::chrono::steady_clock::now() < end) {
    }
}

/// A string of zeros whose access returns Work(i): a 0 that the processor has to wait for.
template <class Work>
class known_string {
public:
    known_string(const source& from, Work work)
        : size_(from.packed_symbols.size()), work_(std::move(work)) {}

    [[nodiscard]] size_type size() const { return size_; }
    [[nodiscard]] static size_type size_in_bytes() { return 0; }
    [[nodiscard]] static size_type rank(size_type i, symbol_type /*c*/) { return i; }
    [[nodiscard]] static size_type select(size_type k, symbol_type /*c*/) { return k - 1; }

    [[nodiscard]] symbol_type access(size_type i) const {
        return static_cast<symbol_type>(work_(i));
    }

    template <class Out>
    void extract(size_type /*i*/, size_type length, Out out) const {
        std::fill_n(out, length, 0);
    }

private:
    size_type size_;
    Work work_;
};

/// make(params) gives the work.
template <class Make>
registration known(const char* name, std::initializer_list<const char*> keys, Make make) {
    structure_info info{.name = name,
                        .description = "for dynseq-bench calibrate",
                        .operations = {op::access},
                        .max_sigma = 1,
                        .reads_packed = true,
                        .is_listed = false};
    for (const char* key : keys) {
        info.parameters.push_back(parameter::integer(key, 64, 0, 1ULL << 32, ""));
    }
    return {info, [make](const source& from) {
                return make_string<known_string<decltype(make(from.params))>>(from,
                                                                              make(from.params));
            }};
}

struct alignas(64) line {
    std::uint64_t next;
};

/// Cache lines that are linked into one cycle, in random order, for a pointer chase.
std::vector<line> linked_lines(std::uint64_t bytes) {
    std::vector<line> lines(std::bit_floor(std::max<std::uint64_t>(bytes / sizeof(line), 1)));
    std::mt19937_64 random(1);
    for (std::size_t at = 1; at < lines.size(); ++at) {
        lines[at].next = std::exchange(lines[random() % at].next, at);
    }
    return lines;
}

const registration empty = known("known-empty", {}, [](const settings& /*params*/) {
    return [zero = opaque_zero()](size_type i) { return i & zero; };
});

c_table empty_in_c() {
    c_table table{};
    table.name = "known-empty-c";
    table.create = [](const dynseq_source_v2* from) -> void* {
        return new size_type(from->symbols.length);
    };
    table.destroy = [](void* self) { delete static_cast<size_type*>(self); };
    table.size = [](void* self) { return *static_cast<size_type*>(self); };
    table.access = [](void* /*self*/, size_type i) { return static_cast<symbol_type>(i >> 63); };
    return table;
}

const bool has_empty_in_c = (register_c_structure(empty_in_c(), {}, false), true);

const registration spinning = known("known-spin", {"ns"}, [](const settings& params) {
    return [ns = params.integer("ns")](size_type /*i*/) {
        spin(ns);
        return 0;
    };
});

const registration pausing = known("known-pause", {"at", "ns"}, [](const settings& params) {
    return [at = params.integer("at"), ns = params.integer("ns")](size_type i) {
        if (i == at) {
            spin(ns);
        }
        return 0;
    };
});

const registration multiplying = known("known-chain", {"steps"}, [](const settings& params) {
    return [steps = params.integer("steps"), zero = opaque_zero()](size_type i) {
        for (std::uint64_t step = 0; step < steps; ++step) {
            i = i * i + 1;
        }
        return i & zero;
    };
});

const registration chasing = known("known-chase", {"bytes", "steps"}, [](const settings& params) {
    return [lines = linked_lines(params.integer("bytes")), steps = params.integer("steps"),
            zero = opaque_zero()](size_type i) {
        i &= lines.size() - 1;
        for (std::uint64_t step = 0; step < steps; ++step) {
            i = lines[i].next;
        }
        return i & zero;
    };
});

const registration holding = known("known-bytes", {"blocks", "bytes"}, [](const settings& params) {
    const std::vector<char> block(params.integer("bytes") / params.integer("blocks"), 0);
    return [blocks = std::vector(params.integer("blocks"), block)](size_type /*i*/) {
        return blocks.front().front();
    };
});

}  // namespace
}  // namespace dynseq::bench
