#include "workloads/suite/name_pattern.hpp"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <fmt/format.h>
#include <pcre2.h>

#include <array>
#include <new>

#include "workloads/limits.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

constexpr std::uint32_t as_in_ecmascript = PCRE2_ALT_BSUX | PCRE2_ALLOW_EMPTY_CLASS |
                                           PCRE2_MATCH_UNSET_BACKREF | PCRE2_DOLLAR_ENDONLY |
                                           PCRE2_NEVER_UTF;

template <class T>
using owned = std::unique_ptr<T, void (*)(T*)>;

PCRE2_SPTR units_of(const std::string& text) { return reinterpret_cast<PCRE2_SPTR>(text.c_str()); }

std::string complaint_of(int error) {
    if (error == PCRE2_ERROR_PATTERN_TOO_LARGE || error == PCRE2_ERROR_QUANTIFIER_TOO_BIG ||
        error == PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP) {
        return "this regular expression is too large. Shorten it, or lower its counts in { }.";
    }
    std::array<PCRE2_UCHAR, 256> reason{};
    pcre2_get_error_message(error, reason.data(), reason.size());
    return fmt::format(
        "this is not a regular expression ({}). Put a backslash before a literal bracket, or in "
        "JSON two, and write .* for any text.",
        reinterpret_cast<const char*>(reason.data()));
}

std::string short_text_of(const json_node& node) {
    if (node.text().size() > limits::name_bytes) {
        node.fail(
            fmt::format("this is longer than {} bytes. Make several of it.", limits::name_bytes));
    }
    return node.text();
}

}  // namespace

struct name_pattern::state {
    std::string place;
    owned<pcre2_code> compiled{nullptr, pcre2_code_free};
    owned<pcre2_match_context> bounds{pcre2_match_context_create(nullptr),
                                      pcre2_match_context_free};
    owned<pcre2_match_data> match{pcre2_match_data_create(1, nullptr), pcre2_match_data_free};
};

name_pattern::name_pattern(const std::string& text, std::string place)
    : state_(std::make_shared<state>(state{std::move(place)})) {
    if (!state_->bounds || !state_->match) {
        throw std::bad_alloc();
    }
    int error = 0;
    std::size_t offset = 0;
    state_->compiled.reset(
        pcre2_compile(units_of(text), text.size(), as_in_ecmascript, &error, &offset, nullptr));
    if (!state_->compiled) {
        throw user_error(state_->place + ": " + complaint_of(error));
    }
    pcre2_set_match_limit(state_->bounds.get(), limits::match_steps);
    pcre2_set_depth_limit(state_->bounds.get(), limits::match_depth);
    pcre2_set_heap_limit(state_->bounds.get(), limits::match_kib);
}

name_pattern::name_pattern(const json_node& node)
    : name_pattern(short_text_of(node), node.place()) {}

bool name_pattern::is_found_in(const std::string& name) const {
    const int result = pcre2_match(state_->compiled.get(), units_of(name), name.size(), 0, 0,
                                   state_->match.get(), state_->bounds.get());
    if (result < 0 && result != PCRE2_ERROR_NOMATCH) {
        throw user_error(state_->place +
                         ": this regular expression takes too long to match. Avoid repeats of "
                         "repeats, such as (.*)* or .*.*.");
    }
    return result >= 0;
}

}  // namespace dynseq::bench
