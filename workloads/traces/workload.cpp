#include "workloads/traces/workload.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "workloads/limits.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {

const workload_kind_info& workload_spec::info() const {
    return *std::ranges::find(workload_kinds(task), kind, &workload_kind_info::kind);
}

double workload_spec::weight(op which) const {
    if (kind != workload_kind::mix) {
        return info().operations.has(which) ? 1 : 0;
    }
    return which < op::rank_pair && weights.has(name_of(which)) ? weights.real(name_of(which)) : 0;
}

op_set workload_spec::operations() const {
    op_set used;
    for (const op each : all_ops) {
        if (weight(each) > 0) {
            used.add(each);
        }
    }
    return used;
}

bool workload_spec::can_grow() const {
    return std::ranges::any_of(all_ops, [this](op each) {
        return info_of(each).does == effect::adds && weight(each) > 0;
    });
}

bool workload_spec::ages() const {
    return task != problem::collection && values.has("state") && values.text("state") == "aged";
}

std::uint64_t workload_spec::batch() const {
    return values.has("batch") ? values.integer("batch") : 1;
}

std::optional<std::uint32_t> workload_spec::only_symbol() const {
    const auto* const c =
        values.has("symbols") ? std::get_if<std::uint64_t>(&values.at("symbols")) : nullptr;
    return c != nullptr ? std::optional(static_cast<std::uint32_t>(*c)) : std::nullopt;
}

std::string workload_spec::why_unsupported(const input_shape& shape, op_set offered) const {
    const std::uint64_t n = shape.elements;
    const bool is_trace = kind == workload_kind::trace;
    const op_set wanted = is_trace ? shape.traced : operations();
    if (const op_set absent =
            task == problem::string ? lacking(wanted, offered) : wanted.without(offered);
        !absent.empty()) {
        return fmt::format("has no {}", fmt::join(absent.names(), " or "));
    }
    if (is_trace) {
        return wanted.empty() ? R"(the input names no "trace")" : "";
    }
    if (unmeasured(n) > 0 && !offered.has(op::insert)) {
        return "has no insert, which the prior inserts need";
    }
    if (prior_updates(n) > 0 && !offered.has(op::erase)) {
        return "has no erase, which the prior updates need";
    }
    if (n == 0 && (kind != workload_kind::mix || !can_grow() || task == problem::collection ||
                   length(n) == unmeasured(n))) {
        return "the input is empty";
    }
    if (length(n) > limits::operations) {
        return fmt::format("the trace would be longer than {}", limits::operations);
    }
    if (bulk_symbols(n) > limits::symbols) {
        return fmt::format("the trace would insert more than {} symbols", limits::symbols);
    }
    if (only_symbol().value_or(0) >= shape.sigma) {
        return R"("symbols" is not below the input's sigma)";
    }
    if (kind == workload_kind::backward_search && values.integer("pattern_length") > n) {
        return "the input is shorter than a pattern";
    }
    if (task == problem::string && batch() > 1 &&
        (wanted.names().size() > 1 || !wanted.without(string_queries).empty())) {
        return "a batch needs a mix of one kind of query: access, rank or select";
    }
    return "";
}

void workload_spec::require_enough(std::uint64_t n, const std::string& input_name) const {
    if (kind != workload_kind::mix) {
        return;
    }
    const double erased = -growth() * static_cast<double>(mix_length(n));
    const std::uint64_t held = n + unmeasured(n) - prior_updates(n);
    if (std::round(erased) > static_cast<double>(held)) {
        throw user_error(fmt::format(
            R"({}: {} would erase {:.0f} elements of {}, which has {}. Lower {}, or use the kind "drain".)",
            place, name, erased, input_name, held,
            chooses_length() ? R"("range_length")" : R"("operations" or leave it out)"));
    }
}

std::uint64_t workload_spec::unmeasured(std::uint64_t n) const {
    if (kind != workload_kind::mix) {
        return 0;
    }
    const double share = std::ceil(static_cast<double>(n) * values.real("prior_share"));
    return values.amount("prior_inserts", n) + static_cast<std::uint64_t>(share) + prior_updates(n);
}

std::uint64_t workload_spec::prior_updates(std::uint64_t n) const {
    return values.has("prior_updates") ? (values.amount("prior_updates", n) + 1) / 2 * 2 : 0;
}

std::uint64_t workload_spec::bulk_symbols(std::uint64_t n) const {
    const double bulk = weight(op::insert_run) + weight(op::insert_range);
    double all = 0;
    for (const op each : all_ops) {
        all += weight(each);
    }
    return bulk == 0 ? 0
                     : static_cast<std::uint64_t>(bulk / all *
                                                  static_cast<double>(length(n) - unmeasured(n))) *
                           values.integer("range_length");
}

}  // namespace dynseq::bench
