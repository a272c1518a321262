#include "workloads/inputs/unpacking.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <filesystem>

#include "workloads/inputs/archives.hpp"
#include "workloads/inputs/gzip.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

constexpr std::size_t most_layers = 3;  // as in a.tar.gz(a.fa.gz)
constexpr std::uint64_t default_unpacked_mb = 8192;
constexpr std::uint64_t default_expansion = 100;

using layer_list = std::vector<std::string_view>;

bool is_pattern(const std::string& wanted) {
    return wanted.find_first_of("*?[") != std::string::npos;
}

/// Whether `wanted` matches a member's whole name, which may start with "./", or its last part.
bool is_chosen_member(const std::filesystem::path& name, const std::string& wanted) {
    const auto matches = [&wanted](const std::string& spelling) {
        return wanted == spelling || fnmatch(wanted.c_str(), spelling.c_str(), 0) == 0;
    };
    const std::string whole = name.lexically_normal();
    return matches(whole) || matches("./" + whole) || matches(name.filename());
}

class several_members : public user_error {
public:
    using user_error::user_error;
};

std::string first_few(const std::vector<std::string>& names) {
    constexpr std::size_t most = 5;
    std::string list = names.front();
    for (std::size_t index = 1; index < names.size() && index <= most; ++index) {
        list += ", " + (index < most ? names[index] : "...");
    }
    return list;
}

class unpacker {
public:
    unpacker(const std::string& path, const std::string& member, const settings& values,
             const std::function<void(const unpacked_file&)>& visit)
        : member_(member),
          values_(values),
          visit_(visit),
          given_format_(values.has("format")   ? format_called(values.text("format"))
                        : values.has("column") ? format_called("integers")
                                               : nullptr),
          compression_(values.has("compression") ? values.text("compression") : ""),
          has_no_name_(is_stream(path) || path == "/dev/stdin" || path.starts_with("/dev/fd/")),
          file_(path),
          outermost_(path, reader_of(file_)) {}

    void run(bool opens_archives = true) {
        opens_archives_ = opens_archives;
        open(outermost_, outermost_.path(), {});
        if (!member_.empty() && !has_archive_) {
            outermost_.fail(R"(this is no archive. Remove "member".)");
        }
    }

private:
    void open(byte_source& bytes, const std::string& name, layer_list layers) {
        if (bytes.text_ahead().starts_with("version https://git-lfs.github.com/spec/")) {
            bytes.fail("this is only a pointer of Git LFS. Fetch the file with `git lfs pull`.");
        }
        const packing* outer = packing_of(bytes, name, layers);
        const bool is_archive = outer != nullptr && (outer->name == "zip" || outer->name == "tar");
        if (outer == nullptr || (is_archive && !opens_archives_)) {
            visit_({bytes, layers, [&]() -> const file_format& { return format_of(bytes, name); }});
            return;
        }
        layers.push_back(outer->name);
        if (layers.size() > most_layers || (is_archive && has_archive_) ||
            (outer->name == "zip" && layers.size() > 1)) {
            bytes.fail("it is packed too many times over. Unpack it once.");
        }
        if (is_archive) {
            open_archive(bytes, layers);
            return;
        }
        std::uint64_t unpacked = 0;
        byte_source inner(
            bytes.path(),
            limited(outer->name == "gzip" ? gunzipped(bytes) : decompressed(outer->name, bytes),
                    unpacked));
        open(inner, unpacked_name(name, *outer), layers);
    }

    void open_archive(byte_source& bytes, const layer_list& layers) {
        has_archive_ = true;
        std::vector<std::string> names;
        std::size_t chosen = 0;
        std::uint64_t unpacked = 0;
        const auto take = [&](const std::string& name, const byte_reader& read) {
            const bool is_chosen =
                member_.empty() ? names.empty() : is_chosen_member(name, member_);
            if (is_desktop_litter(name) && (member_.empty() || is_pattern(member_) || !is_chosen)) {
                return;
            }
            names.push_back(name);
            if (is_chosen) {
                ++chosen;
                byte_source inner(fmt::format("{}({})", bytes.path(), name),
                                  limited(read, unpacked));
                open(inner, name, layers);
            }
        };
        if (layers.back() == "zip") {
            packed_bytes_ = file_.size();
            for_each_zip_member(bytes, file_, take);
        } else {
            for_each_tar_member(bytes, take);
        }
        check_choice(bytes, member_, names, chosen);
    }

    static void check_choice(const byte_source& bytes, const std::string& wanted,
                             const std::vector<std::string>& names, std::size_t chosen) {
        if (wanted.empty() && names.size() > 1) {
            throw several_members(fmt::format(
                R"({}: the archive has {} members ({}). Name one with "member", or all with "member": "*".)",
                bytes.path(), names.size(), first_few(names)));
        }
        if (chosen > 1 && !is_pattern(wanted)) {
            bytes.fail(
                fmt::format(R"({} members are called {}. Give a whole name, such as "./{}".)",
                            chosen, wanted, wanted));
        }
        if (chosen == 0) {
            bytes.fail(names.empty() ? "the archive holds no file."
                                     : fmt::format(R"(no member matches "{}". Choose from {}.)",
                                                   wanted, first_few(names)));
        }
    }

    /// How a file is packed. Binary data can start like packed data by chance, so there the name or
    /// the suite must say so. For text, the content is enough.
    const packing* packing_of(byte_source& bytes, const std::string& name,
                              const layer_list& layers) const {
        const packing* seen = packing_by_content(bytes.text_ahead());
        const bool is_binary = given_format_ == format_called("bytes");
        if (compression_ == "none" || (!compression_.empty() && !layers.empty() && is_binary &&
                                       std::ranges::count(layers, compression_) > 0)) {
            return nullptr;
        }
        if (seen != nullptr && ((compression_ == "tar" && !has_archive_) ||
                                (compression_ == seen->name && given_format_ == nullptr))) {
            return seen;  // a tar file may be compressed as well, and anything twice
        }
        const bool is_told = layers.empty() && !compression_.empty();
        if (const packing* said = is_told ? packing_called(compression_) : packing_by_name(name)) {
            const file_format* inner = named_format(unpacked_name(name, *said));
            const bool may_be_misnamed =
                !is_told && inner != nullptr && !inner->can_start_as_packed;
            return confirmed(bytes, *said, seen, may_be_misnamed);
        }
        if (const file_format* format = named_format(name); format != nullptr || has_no_name_) {
            return format != nullptr && format->can_start_as_packed ? nullptr : seen;
        }
        if (seen != nullptr) {
            bytes.fail(fmt::format(
                R"(this is {0} data under another name. Add "compression": "{0}" to unpack it, or "format": "bytes" to measure the packed bytes.)",
                seen->name));
        }
        return nullptr;
    }

    /// The packing that was `said`, if the content bears it out.
    static const packing* confirmed(byte_source& bytes, const packing& said, const packing* seen,
                                    bool may_be_misnamed) {
        if (bytes.ahead().empty()) {
            bytes.fail(fmt::format(
                "the file is empty, and so holds no {} data. Fetch or pack it again.", said.name));
        }
        // An old tar file has no signature, and a self-extracting zip starts with a program.
        const bool may_lack_signature =
            said.name == "tar" || (said.name == "zip" && !may_be_misnamed);
        if (seen == &said || (seen == nullptr && may_lack_signature)) {
            return &said;
        }
        if (!may_be_misnamed) {
            bytes.fail(
                fmt::format(R"(this is not {} data. Add "compression": "{}" to read it as it is.)",
                            said.name, seen != nullptr ? seen->name : "none"));
        }
        return seen;
    }

    [[nodiscard]] const file_format* named_format(const std::string& name) const {
        return given_format_ != nullptr ? given_format_ : format_by_name(name);
    }

    const file_format& format_of(byte_source& bytes, const std::string& name) const {
        const std::string_view foreign = foreign_packing(bytes.text_ahead());
        const bool may_be_chance = given_format_ == format_called("bytes") ||
                                   (given_format_ != nullptr && !has_foreign_name(name));
        if (!foreign.empty() && compression_ != "none" && !may_be_chance) {
            bytes.fail(fmt::format(
                R"(this is {} data. Unpack it first, or add "compression": "none" to measure the packed bytes.)",
                foreign));
        }
        // A browser may have unpacked it and left the name.
        const packing* claimed =
            packing_by_content(bytes.text_ahead()) == nullptr ? packing_by_name(name) : nullptr;
        if (const file_format* named =
                named_format(claimed != nullptr ? unpacked_name(name, *claimed) : name)) {
            return *named;
        }
        const file_format* seen = format_by_content(bytes.text_ahead());
        if (seen != nullptr && !has_no_name_) {
            bytes.fail(fmt::format(
                R"(this looks like the format {0}, which its name does not say. Add "format": "{0}", or "format": "bytes" to measure it as it is.)",
                seen->name));
        }
        return seen != nullptr ? *seen : *format_called("bytes");
    }

    byte_reader limited(const byte_reader& read, std::uint64_t& unpacked) const {
        return [this, read, &unpacked](std::span<std::uint8_t> into) {
            const std::size_t count = read(into);
            unpacked += count;
            if (const std::uint64_t most = most_unpacked(); unpacked > most) {
                outermost_.fail(fmt::format(
                    R"(it unpacks to more than {} MiB. Raise "max_unpacked_mb"{}.)", most >> 20,
                    values_.has("n") ? "" : R"(, or take a prefix with "n")"));
            }
            return count;
        };
    }

    [[nodiscard]] std::uint64_t most_unpacked() const {
        return values_.has("max_unpacked_mb")
                   ? values_.integer("max_unpacked_mb") << 20
                   : std::max(default_unpacked_mb << 20,
                              default_expansion * std::max(packed_bytes_, outermost_.position()));
    }

    const std::string& member_;
    const settings& values_;
    const std::function<void(const unpacked_file&)>& visit_;
    const file_format* given_format_;
    std::string compression_;
    bool has_no_name_;  // so that only the content can tell what it is
    raw_file file_;
    byte_source outermost_;
    std::uint64_t packed_bytes_ = 0;  // where the file is not read through outermost_
    bool has_archive_ = false;
    bool opens_archives_ = true;
};

}  // namespace

void for_each_unpacked(const std::string& path, const std::string& member, const settings& values,
                       const std::function<void(const unpacked_file&)>& visit) {
    // A suite that asks for the bytes of an archive of many files means the archive itself.
    bool opens_archives = true;
    if (values.has("format") && values.text("format") == "bytes" && member.empty()) {
        try {
            const std::function<void(const unpacked_file&)> skip =
                [](const unpacked_file& /*found*/) {};
            unpacker(path, member, values, skip).run();
        } catch (const several_members&) {
            opens_archives = false;
        }
    }
    unpacker(path, member, values, visit).run(opens_archives);
}

}  // namespace dynseq::bench
