// A JSON file that remembers where each value stands, so that a message can point at it.
#pragma once

#include <map>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

namespace dynseq::bench {

using json = nlohmann::ordered_json;

/// A value in a file. Copies share the file. Every accessor throws user_error on the wrong type.
class json_node {
public:
    /// Accepts comments, trailing commas, a byte-order mark and UTF-16. Refuses a repeated key.
    static json_node read_file(const std::string& path);

    /// What a short form or a default means. Messages about it, and all within it, point here.
    [[nodiscard]] json_node standing_for(json value) const;

    [[nodiscard]] const json& value() const { return *value_; }

    /// "suite.json:12: inputs[0].sigma"
    [[nodiscard]] std::string place() const;

    [[noreturn]] void fail(const std::string& message) const;

    /// Fails with "expected `wanted`, but found ...".
    [[noreturn]] void fail_expecting(const std::string& wanted) const;

    [[nodiscard]] std::optional<json_node> find(const std::string& key) const;

    /// `example` shows, in the message for a missing key, what to write.
    [[nodiscard]] json_node require(const std::string& key, const std::string& example) const;

    void allow_only(const std::vector<std::string>& keys) const;

    /// The items of a list, which must not be empty. Any other value stands for a list of itself.
    [[nodiscard]] std::vector<json_node> items() const;

    [[nodiscard]] std::string text() const;

    /// The text, which must be among `names`. `what` is the noun for the message.
    [[nodiscard]] std::string one_of(const std::string& what,
                                     const std::vector<std::string>& names) const;

private:
    struct file;

    json_node(std::shared_ptr<const file> source, const json& value, std::string path);

    void require_object() const;

    std::shared_ptr<const file> file_;
    const json* value_;
    std::string path_;
};

/// "Did you mean "x"? Choose from x, y, z."
std::string suggest(const std::string& given, const std::vector<std::string>& names);

/// The `name` member of each item.
template <class Items>
std::vector<std::string> names_of(const Items& items) {
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const auto& item : items) {
        names.emplace_back(item.name);
    }
    return names;
}

}  // namespace dynseq::bench
