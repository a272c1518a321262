#include "workloads/suite/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "workloads/limits.hpp"

namespace dynseq::bench {
namespace {

template <class T>
std::optional<T> parse_whole(std::string_view text) {
    T value{};
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

std::optional<std::uint64_t> exact_integer(std::optional<double> value) {
    if (!value || *value < 0 || *value > 0x1p53 || *value != std::floor(*value)) {
        return std::nullopt;
    }
    return static_cast<std::uint64_t>(*value);
}

std::optional<std::uint64_t> parse_power(std::string_view text) {
    const std::size_t caret = text.find('^');
    const auto base = parse_whole<std::uint64_t>(text.substr(0, caret));
    if (caret == std::string_view::npos) {
        return base;
    }
    const auto exponent = parse_whole<std::uint8_t>(text.substr(caret + 1));
    if (!base || !exponent) {
        return std::nullopt;
    }
    std::uint64_t value = 1;
    for (unsigned step = 0; step < *exponent; ++step) {
        if (*base != 0 && value > std::numeric_limits<std::uint64_t>::max() / *base) {
            return std::nullopt;
        }
        value *= *base;
    }
    return value;
}

std::optional<std::uint64_t> as_integer(const json& value) {
    if (value.is_number_unsigned()) {
        return value.get<std::uint64_t>();
    }
    if (value.is_number_float()) {
        return exact_integer(value.get<double>());
    }
    if (!value.is_string()) {
        return std::nullopt;
    }
    // Without an exponent, "1.000" could be one or a thousand.
    const auto& text = value.get_ref<const std::string&>();
    return text.find_first_of("eE") == std::string::npos ? parse_power(text)
                                                         : exact_integer(parse_whole<double>(text));
}

std::optional<setting_value> as_type(const json& value, parameter::type kind) {
    if (kind == parameter::type::flag) {
        return value.is_boolean() ? std::optional<setting_value>(value.get<bool>()) : std::nullopt;
    }
    if (kind == parameter::type::real && value.is_number()) {
        return value.get<double>() + 0.0;  // -0 becomes 0
    }
    const auto integer = as_integer(value);
    if (integer && kind == parameter::type::real) {
        return static_cast<double>(*integer);
    }
    return integer;
}

/// "2n", "0.5n" or "n", in one spelling.
std::optional<std::string> as_multiple(const json& value) {
    constexpr double most = 1e6;
    const std::string text = value.is_string() ? value.get<std::string>() : "";
    if (!text.ends_with('n')) {
        return std::nullopt;
    }
    const double factor =
        text == "n" ? 1 : parse_whole<double>({text.data(), text.size() - 1}).value_or(0);
    return factor > 0 && factor <= most ? std::optional(fmt::format("{}n", factor)) : std::nullopt;
}

settings::entry make_entry(const parameter& wanted, const json_node& node, settings::origin from) {
    const setting_value value = read_value(node, wanted);
    return {wanted.name, value, from, value == wanted.fallback};
}

void check_keys(const json_node& object, const parameter_list& parameters,
                std::vector<std::string> keys) {
    std::ranges::copy(names_of(parameters), std::back_inserter(keys));
    object.allow_only(keys);
    for (const parameter& each : parameters) {
        if (each.required) {
            (void)object.require(each.name, each.allowed());
        }
    }
}

}  // namespace

setting_value read_value(const json_node& node, const parameter& wanted) {
    if (const auto multiple = as_multiple(node.value()); multiple && wanted.takes_multiple) {
        return *multiple;
    }
    if (wanted.takes_symbol && !node.value().is_string()) {
        const auto symbol = as_integer(node.value());
        if (!symbol || *symbol >= limits::sigma) {
            node.fail_expecting(wanted.allowed());
        }
        return *symbol;
    }
    if (wanted.kind == parameter::type::choice) {
        std::vector<std::string> names(wanted.choices.size());
        std::ranges::transform(wanted.choices, names.begin(), to_text);
        return names.empty() ? node.text() : node.one_of("value", names);
    }
    const auto value = as_type(node.value(), wanted.kind);
    const auto is_allowed = [&wanted](const setting_value& v) {
        if (!wanted.choices.empty()) {
            return std::ranges::find(wanted.choices, v) != wanted.choices.end();
        }
        return wanted.kind == parameter::type::flag || (v >= wanted.min && v <= wanted.max);
    };
    if (!value || !is_allowed(*value)) {
        node.fail_expecting(wanted.allowed());
    }
    return *value;
}

std::vector<settings> read_sweep(const json_node& object, const parameter_list& parameters,
                                 const std::vector<std::string>& other_keys) {
    check_keys(object, parameters, other_keys);
    std::vector<settings> points{settings::defaults(parameters)};
    for (const parameter& each : parameters) {
        const auto node = object.find(each.name);
        if (!node) {
            continue;
        }
        const auto items = node->items();
        check_cell_count(*node, points.size() * items.size());
        const auto from = items.size() > 1 ? settings::origin::swept : settings::origin::given;
        std::vector<settings> longer;
        for (const settings& point : points) {
            for (const json_node& item : items) {
                longer.emplace_back(point).set(make_entry(each, item, from));
            }
        }
        points = std::move(longer);
    }
    return points;
}

settings read_single(const json_node& object, const parameter_list& parameters,
                     const std::vector<std::string>& other_keys) {
    check_keys(object, parameters, other_keys);
    settings values = settings::defaults(parameters);
    for (const parameter& each : parameters) {
        if (const auto node = object.find(each.name)) {
            values.set(make_entry(each, *node, settings::origin::given));
        }
    }
    return values;
}

void check_cell_count(const json_node& node, std::uint64_t count) {
    if (count > limits::cells) {
        node.fail(fmt::format("this makes more than {} cells. Shorten a list, or split the suite.",
                              limits::cells));
    }
}

json json_of(const setting_value& value) {
    return std::visit([](const auto& held) { return json(held); }, value);
}

setting_value setting_of(const json& value) {
    if (value.is_boolean()) {
        return value.get<bool>();
    }
    if (value.is_string()) {
        return value.get<std::string>();
    }
    return value.is_number_float() ? setting_value(value.get<double>())
                                   : setting_value(value.get<std::uint64_t>());
}

}  // namespace dynseq::bench
