#include "workloads/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace dynseq::bench {
namespace {

template <class Keep>
std::string join_entries(const std::vector<settings::entry>& entries, Keep keep) {
    std::vector<std::string> parts;
    for (const settings::entry& entry : entries) {
        if (keep(entry)) {
            const bool is_on = entry.value == setting_value(true);
            parts.push_back(is_on ? entry.name : entry.name + "=" + to_text(entry.value));
        }
    }
    return fmt::format("{}", fmt::join(parts, ","));
}

}  // namespace

std::string to_text(const setting_value& value) {
    return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

parameter parameter::flag(std::string name, bool fallback, std::string help) {
    return {std::move(name), std::move(help), type::flag, fallback};
}

parameter parameter::integer(std::string name, std::optional<std::uint64_t> fallback,
                             std::uint64_t min, std::uint64_t max, std::string help) {
    return {std::move(name), std::move(help), type::integer, fallback, min, max};
}

parameter parameter::integer_among(std::string name, std::uint64_t fallback,
                                   const std::vector<std::uint64_t>& choices, std::string help) {
    const auto [min, max] = std::ranges::minmax(choices);
    parameter result = integer(std::move(name), fallback, min, max, std::move(help));
    result.choices.assign(choices.begin(), choices.end());
    return result;
}

parameter parameter::real(std::string name, double fallback, double min, double max,
                          std::string help) {
    return {std::move(name), std::move(help), type::real, fallback, min, max};
}

parameter parameter::choice(std::string name, std::optional<std::string> fallback,
                            const std::vector<std::string>& choices, std::string help) {
    parameter result{std::move(name), std::move(help), type::choice, std::move(fallback)};
    result.choices.assign(choices.begin(), choices.end());
    return result;
}

parameter parameter::as_required() const {
    parameter copy = *this;
    copy.required = true;
    return copy;
}

parameter parameter::or_multiple() const {
    parameter copy = *this;
    copy.takes_multiple = true;
    return copy;
}

parameter parameter::or_symbol() const {
    parameter copy = *this;
    copy.takes_symbol = true;
    return copy;
}

std::string parameter::allowed() const {
    if (kind == type::flag) {
        return "true or false";
    }
    if (choices.empty() && kind == type::choice) {  // any text will do
        return "a number or a name";
    }
    if (choices.empty()) {
        return fmt::format("{} from {} to {}{}", kind == type::integer ? "an integer" : "a number",
                           to_text(min), to_text(max),
                           takes_multiple ? R"(, or a multiple of the length such as "2n")" : "");
    }
    std::vector<std::string> texts(choices.size());
    std::ranges::transform(choices, texts.begin(), to_text);
    return fmt::format("{}{}{}", texts.size() > 1 ? "one of " : "", fmt::join(texts, ", "),
                       takes_symbol ? ", or a symbol" : "");
}

settings settings::defaults(const parameter_list& parameters) {
    settings result;
    for (const parameter& each : parameters) {
        if (each.fallback) {
            result.set({each.name, *each.fallback, origin::fallback, true});
        }
    }
    return result;
}

void settings::set(entry value) {
    const auto found = std::ranges::find(entries_, value.name, &entry::name);
    if (found == entries_.end()) {
        entries_.push_back(std::move(value));
    } else {
        *found = std::move(value);
    }
}

bool settings::has(std::string_view name) const {
    return std::ranges::find(entries_, name, &entry::name) != entries_.end();
}

bool settings::is_given(std::string_view name) const {
    const auto found = std::ranges::find(entries_, name, &entry::name);
    return found != entries_.end() && found->from != origin::fallback;
}

const setting_value& settings::at(std::string_view name) const {
    const auto found = std::ranges::find(entries_, name, &entry::name);
    if (found == entries_.end()) {
        throw std::logic_error(fmt::format("the parameter \"{}\" has no value", name));
    }
    return found->value;
}

std::uint64_t settings::amount(std::string_view name, std::uint64_t n) const {
    const auto* const multiple = std::get_if<std::string>(&at(name));
    if (multiple == nullptr) {
        return integer(name);
    }
    double factor = 0;
    std::from_chars(multiple->data(), multiple->data() + multiple->size(), factor);
    // A product such as 0.07 * 100 comes out a little too large.
    return static_cast<std::uint64_t>(std::ceil(factor * static_cast<double>(n) * (1 - 1e-14)));
}

std::string settings::label(origin at_least, const std::vector<std::string>& hidden) const {
    return join_entries(entries_, [&](const entry& each) {
        return each.from >= at_least && std::ranges::find(hidden, each.name) == hidden.end();
    });
}

std::string settings::identity() const {
    auto sorted = entries_;
    std::ranges::sort(sorted, {}, &entry::name);
    return join_entries(sorted, [](const entry& each) { return !each.is_default; });
}

std::string labelled(const std::string& name, const std::string& label) {
    return label.empty() ? name : name + "(" + label + ")";
}

}  // namespace dynseq::bench
