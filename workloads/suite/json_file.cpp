#include "workloads/suite/json_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>
#include <sstream>
#include <utility>

#include "workloads/inputs/byte_source.hpp"
#include "workloads/limits.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

using line_map = std::map<std::string, std::size_t>;

std::string read_text(const std::string& path) {
    byte_source bytes(path, reader_of(raw_file(path)));
    text_source source(bytes);
    std::string text;
    for (int byte = source.get(); byte != end_of_file; byte = source.get()) {
        if (text.size() == limits::suite_bytes) {
            source.fail(fmt::format("a suite may have {} bytes at most. Use lists to sweep values.",
                                    limits::suite_bytes));
        }
        text.push_back(static_cast<char>(byte));
    }
    return text;
}

/// The index of the last character of the string or comment that starts at `at`, or else `at`.
std::size_t end_of_token(const std::string& text, std::size_t at) {
    if (text[at] == '"') {
        for (++at; at < text.size() && text[at] != '"'; ++at) {
            at += text[at] == '\\' ? 1U : 0U;
        }
        return at;
    }
    if (text.compare(at, 2, "//") == 0) {
        return std::min(text.find('\n', at), text.size());
    }
    if (text.compare(at, 2, "/*") == 0) {
        return std::min(text.find("*/", at + 2), text.size()) + 1;
    }
    return at;
}

/// nlohmann/json 3.11 skips comments but has no such option for a comma before a closing bracket.
void blank_trailing_commas(std::string& text) {
    std::size_t comma = std::string::npos;
    char last = '[';
    for (std::size_t at = 0; at < text.size(); at = end_of_token(text, at) + 1) {
        const char c = text[at];
        if (c == ' ' || c == '\t' || c == '\n' || c == '/') {
            continue;
        }
        if ((c == ']' || c == '}') && comma != std::string::npos) {
            text[comma] = ' ';
        }
        comma = c == ',' && last != '[' && last != '{' ? at : std::string::npos;
        last = c;
    }
}

std::string member_path(const std::string& parent, const std::string& key) {
    return parent.empty() ? key : parent + "." + key;
}

std::string item_path(const std::string& parent, std::size_t index) {
    return fmt::format("{}[{}]", parent, index);
}

/// Follows the parser's events, and notes the line on which each path starts.
class line_recorder {
public:
    line_recorder(const std::string& path, const std::string& text, std::istream& stream,
                  line_map& lines)
        : path_(path), text_(text), stream_(stream), lines_(lines) {}

    bool operator()(int /*depth*/, json::parse_event_t event, const json& parsed) {
        using enum json::parse_event_t;
        if (event == key) {
            note_key(parsed.get<std::string>());
        } else if (event == object_end || event == array_end) {
            open_.pop_back();
        } else {
            const std::string path = next_path();
            lines_.emplace(path, line());
            if (event != value) {
                open_.push_back({path, event == array_start, 0, {}});
            }
            if (open_.size() > limits::nesting) {
                fail(fmt::format("more than {} levels of nesting. Check the brackets.",
                                 limits::nesting));
            }
        }
        return true;
    }

private:
    struct container {
        std::string path;
        bool is_list;
        std::size_t items;
        std::map<std::string, std::size_t> keys;
        std::string key{};
    };

    void note_key(const std::string& name) {
        container& object = open_.back();
        if (const auto [first, is_new] = object.keys.emplace(name, line()); !is_new) {
            fail(fmt::format("the key \"{}\" is given twice, first on line {}. Keep one.", name,
                             first->second));
        }
        object.key = name;
        lines_.emplace(member_path(object.path, name), line());
    }

    std::string next_path() {
        if (open_.empty()) {
            return "";
        }
        container& parent = open_.back();
        return parent.is_list ? item_path(parent.path, parent.items++)
                              : member_path(parent.path, parent.key);
    }

    /// The parser reads one character past a number, and that may be a line break.
    std::size_t line() {
        const auto read =
            static_cast<std::size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
        for (; counted_ + 1 < read; ++counted_) {
            line_ += text_[counted_] == '\n' ? 1U : 0U;
        }
        return line_;
    }

    [[noreturn]] void fail(const std::string& message) {
        throw user_error(fmt::format("{}:{}: {}", path_, line(), message));
    }

    const std::string& path_;
    const std::string& text_;
    std::istream& stream_;
    line_map& lines_;
    std::vector<container> open_;
    std::size_t counted_ = 0;
    std::size_t line_ = 1;
};

std::size_t edit_distance(const std::string& a, const std::string& b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const bool same = std::tolower(static_cast<unsigned char>(letter)) == b[j - 1];
            const std::size_t best =
                std::min({row[j] + 1, row[j - 1] + 1, diagonal + (same ? 0 : 1)});
            diagonal = std::exchange(row[j], best);
        }
    }
    return row.back();
}

}  // namespace

struct json_node::file {  // NOLINT(bugprone-exception-escape): json's destructor allocates
    std::string path;
    json root;
    line_map lines;  // empty for a value that stands for another, whose place is in `path`
};

json_node::json_node(std::shared_ptr<const file> source, const json& value, std::string path)
    : file_(std::move(source)), value_(&value), path_(std::move(path)) {}

json_node json_node::read_file(const std::string& path) {
    std::string text = read_text(path);
    if (text.find_first_not_of(" \t\n") == std::string::npos) {
        throw user_error(fmt::format("{}: the file is empty. Save it again.", path));
    }
    blank_trailing_commas(text);
    const auto parsed = std::make_shared<file>();
    parsed->path = path;
    std::istringstream stream(text);
    try {
        parsed->root = json::parse(stream, line_recorder(path, text, stream, parsed->lines),
                                   /*allow_exceptions=*/true, /*ignore_comments=*/true);
    } catch (const json::exception& error) {
        const std::string what = error.what();
        const bool is_encoding = what.find("UTF-8") != std::string::npos;
        throw user_error(
            fmt::format("{}: {}. {}", path, what.substr(what.find("] ") + 2),
                        is_encoding ? "Save the file as UTF-8." : "Mend the JSON there."));
    }
    return {parsed, parsed->root, ""};
}

json_node json_node::standing_for(json value) const {
    const auto made = std::make_shared<file>();
    made->path = place();
    made->root = std::move(value);
    return {made, made->root, ""};
}

std::string json_node::place() const {
    if (file_->lines.empty()) {
        return file_->path + (file_->root.is_array() ? path_ : "");
    }
    return fmt::format("{}:{}{}{}", file_->path, file_->lines.at(path_), path_.empty() ? "" : ": ",
                       path_);
}

void json_node::fail(const std::string& message) const {
    throw user_error(place() + ": " + message);
}

void json_node::fail_expecting(const std::string& wanted) const {
    const std::string shown = value_->dump();
    fail(fmt::format("expected {}, but found {}.", wanted,
                     shown.size() <= 60 ? shown : std::string("a long ") + value_->type_name()));
}

void json_node::require_object() const {
    if (!value_->is_object()) {
        fail_expecting("an object in { }");
    }
}

std::optional<json_node> json_node::find(const std::string& key) const {
    require_object();
    const auto found = value_->find(key);
    if (found == value_->end()) {
        return std::nullopt;
    }
    return json_node(file_, *found, member_path(path_, key));
}

json_node json_node::require(const std::string& key, const std::string& example) const {
    const auto found = find(key);
    if (!found) {
        fail(fmt::format(R"(the key "{}" is missing. Add it: {}.)", key, example));
    }
    return *found;
}

void json_node::allow_only(const std::vector<std::string>& keys) const {
    require_object();
    for (const auto& member : value_->items()) {
        if (std::ranges::find(keys, member.key()) == keys.end()) {
            json_node(file_, member.value(), member_path(path_, member.key()))
                .fail(fmt::format("unknown key \"{}\". {}", member.key(),
                                  suggest(member.key(), keys)));
        }
    }
}

std::vector<json_node> json_node::items() const {
    if (!value_->is_array()) {
        return {*this};
    }
    if (value_->empty()) {
        fail("the list is empty. Give it at least one item.");
    }
    std::vector<json_node> nodes;
    for (const json& item : *value_) {
        nodes.push_back({file_, item, item_path(path_, nodes.size())});
    }
    return nodes;
}

std::string json_node::text() const {
    if (!value_->is_string() || value_->get_ref<const std::string&>().empty()) {
        fail_expecting("some text in quotes");
    }
    auto result = value_->get<std::string>();
    if (std::ranges::any_of(result, [](unsigned char c) { return c < ' '; })) {
        fail_expecting("text without control characters (write a backslash as \\\\)");
    }
    return result;
}

std::string json_node::one_of(const std::string& what,
                              const std::vector<std::string>& names) const {
    std::string name = text();
    if (std::ranges::find(names, name) == names.end()) {
        fail(fmt::format("unknown {} \"{}\". {}", what, name, suggest(name, names)));
    }
    return name;
}

std::string suggest(const std::string& given, const std::vector<std::string>& names) {
    if (names.empty()) {
        return "Remove it: none is allowed here.";
    }
    const auto distance = [&given](const std::string& name) { return edit_distance(given, name); };
    const std::string& nearest = *std::ranges::min_element(names, {}, distance);
    const bool is_close = distance(nearest) <= (nearest.size() + 2) / 3;
    return fmt::format("{}Choose from {}.", is_close ? "Did you mean \"" + nearest + "\"? " : "",
                       fmt::join(names, ", "));
}

}  // namespace dynseq::bench
