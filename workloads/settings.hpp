// Parameters, as generators, workloads and structures declare them, and the values a suite gives.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace dynseq::bench {

using setting_value = std::variant<bool, std::uint64_t, double, std::string>;

/// Text that reads back as the same value.
std::string to_text(const setting_value& value);

/// One key of a suite. The parser, its messages and `dynseq-bench list` all work from this.
struct parameter {
    enum class type : std::uint8_t { flag, integer, real, choice };

    std::string name;
    std::string help;
    type kind;
    std::optional<setting_value> fallback;  // none: left out, the key has no value
    setting_value min{};
    setting_value max{};
    std::vector<setting_value> choices{};  // of an integer or a choice; empty: any in range
    bool required = false;
    bool takes_multiple = false;  // an integer that may also be "2n", which stays a text
    bool takes_symbol = false;    // a choice that may also be an integer below 2^32
    bool is_compiled = false;     // a bundled adapter is built anew for each value

    static parameter flag(std::string name, bool fallback, std::string help);
    static parameter integer(std::string name, std::optional<std::uint64_t> fallback,
                             std::uint64_t min, std::uint64_t max, std::string help);
    static parameter integer_among(std::string name, std::uint64_t fallback,
                                   const std::vector<std::uint64_t>& choices, std::string help);
    static parameter real(std::string name, double fallback, double min, double max,
                          std::string help);
    static parameter choice(std::string name, std::optional<std::string> fallback,
                            const std::vector<std::string>& choices, std::string help);

    [[nodiscard]] parameter as_required() const;
    [[nodiscard]] parameter or_multiple() const;
    [[nodiscard]] parameter or_symbol() const;

    /// "an integer from 1 to 8", "one of a, b".
    [[nodiscard]] std::string allowed() const;
};

using parameter_list = std::vector<parameter>;

/// The values of some parameters at one point of a sweep, in the order of their declaration.
class settings {
public:
    enum class origin : std::uint8_t { fallback, given, swept };

    struct entry {
        std::string name;
        setting_value value;
        origin from;
        bool is_default;
    };

    /// Every parameter at its default.
    static settings defaults(const parameter_list& parameters);

    /// Adds a value, or overwrites the one of that name.
    void set(entry value);

    [[nodiscard]] bool has(std::string_view name) const;

    /// Whether the suite gives the value, so that it is not a default.
    [[nodiscard]] bool is_given(std::string_view name) const;

    [[nodiscard]] bool flag(std::string_view name) const { return std::get<bool>(at(name)); }
    [[nodiscard]] double real(std::string_view name) const { return std::get<double>(at(name)); }

    [[nodiscard]] std::uint64_t integer(std::string_view name) const {
        return std::get<std::uint64_t>(at(name));
    }

    [[nodiscard]] const std::string& text(std::string_view name) const {
        return std::get<std::string>(at(name));
    }

    [[nodiscard]] const std::vector<entry>& entries() const { return entries_; }

    /// "a=1,b=2": the values that were at least given (or swept), without those in `hidden`.
    [[nodiscard]] std::string label(origin at_least,
                                    const std::vector<std::string>& hidden = {}) const;

    /// The values that differ from their defaults. Seeds derive from this, so neither spelling out
    /// a default nor a parameter added in a later release changes an input or a trace.
    [[nodiscard]] std::string identity() const;

    [[nodiscard]] const setting_value& at(std::string_view name) const;

    /// The value of an integer that may be a multiple of n, such as "0.5n", rounded up.
    [[nodiscard]] std::uint64_t amount(std::string_view name, std::uint64_t n) const;

private:
    std::vector<entry> entries_;
};

/// "name(label)", or the name alone if the label is empty.
std::string labelled(const std::string& name, const std::string& label);

}  // namespace dynseq::bench
