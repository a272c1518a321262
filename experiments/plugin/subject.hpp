// A structure under test, as the harness sees it. Each call runs a whole loop, compiled for the
// structure's own type, so that no operation pays for a virtual call.
#pragma once

#include <cstdint>
#include <dynseq/basics/space.hpp>
#include <optional>
#include <span>

#include "workloads/traces/operation.hpp"

namespace dynseq::bench {

/// Stands for the answer of an update that returns nothing.
inline constexpr std::uint64_t no_answer = ~std::uint64_t{0};

using operation_span = std::span<const operation>;

/// The capabilities of a built structure, which may depend on its parameters.
struct subject_habits {
    op_set own{};  // the compound operations that need not be made from others
    bool lacks_insert = false;

    /// None unless it rebuilds itself, and 0 if only a change of its length makes it do so.
    std::optional<std::uint64_t> updates_per_rebuild{};
};

class subject {
public:
    subject() = default;
    subject(const subject&) = delete;
    subject& operator=(const subject&) = delete;
    subject(subject&&) = delete;
    subject& operator=(subject&&) = delete;
    virtual ~subject() = default;

    virtual void answer(operation_span operations, std::span<std::uint64_t> answers) = 0;

    /// The loop that is timed. Returns the sum of the queries' answers.
    virtual std::uint64_t run(operation_span operations, bool independent) = 0;

    /// Independent queries of one kind, at most max_batch, in one call where the structure has one.
    virtual void answer_batch(operation_span queries, std::span<std::uint64_t> answers) {
        answer(queries, answers);
    }

    /// Times each operation. Returns the sum of the queries' answers.
    virtual std::uint64_t replay(operation_span operations, std::span<std::uint64_t> ns) = 0;

    /// The content, as the input has it. Calls come in order, from 0.
    virtual void read(std::uint64_t from, std::span<std::uint32_t> content) const = 0;

    /// Sets the payload that later operations refer to. It must outlive them.
    virtual void use(const payload& /*extra*/) {}

    [[nodiscard]] virtual subject_habits habits() const = 0;

    /// In symbols, integers or bytes.
    [[nodiscard]] virtual std::uint64_t size() const = 0;
    [[nodiscard]] virtual std::uint64_t claimed_bytes() const = 0;
    [[nodiscard]] virtual std::optional<space_components> components() const = 0;
};

}  // namespace dynseq::bench
