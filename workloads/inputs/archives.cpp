#include "workloads/inputs/archives.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <algorithm>
#include <clocale>
#include <exception>
#include <memory>

namespace dynseq::bench {
namespace {

/// libarchive gives names in the locale's code, and gives none that this cannot spell.
class utf8_names {
public:
    utf8_names() = default;
    utf8_names(const utf8_names&) = delete;
    utf8_names& operator=(const utf8_names&) = delete;
    utf8_names(utf8_names&&) = delete;
    utf8_names& operator=(utf8_names&&) = delete;
    ~utf8_names() { uselocale(before_); }

private:
    static inline const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    locale_t before_ = uselocale(utf8);
};

const char* text_of(const char* given) { return given != nullptr ? given : "?"; }

class archive_reader {
public:
    archive_reader(std::string_view packing, byte_source& packed)
        : packing_(packing), packed_(packed) {}

    [[nodiscard]] archive* get() const { return archive_.get(); }

    void open() {
        const auto give = [](archive* /*handle*/, void* self, const void** block) {
            return static_cast<archive_reader*>(self)->give_block(block);
        };
        check(archive_read_open(get(), this, nullptr, give, nullptr));
        // Data whose first block fails passes for the format "empty", and only the message stays.
        check(archive_error_string(get()) == nullptr ? ARCHIVE_OK : ARCHIVE_FATAL);
    }

    /// False at the end.
    bool next_entry() {
        const int result = archive_read_next_header(get(), &entry_);
        check(result == ARCHIVE_WARN ? ARCHIVE_OK : result);  // a name in an unknown code
        return result != ARCHIVE_EOF;
    }

    std::size_t read(std::span<std::uint8_t> into) {
        const la_ssize_t count = archive_read_data(get(), into.data(), into.size());
        check(count);
        return static_cast<std::size_t>(count);
    }

    /// The library ends bzip2 data silently at a stream whose first bytes are cut or damaged.
    void check_that_only_zeros_are_left() {
        for (const void* block = nullptr; give_block(&block) > 0;) {
        }
        check(ARCHIVE_OK);
        if (static_cast<std::uint64_t>(archive_filter_bytes(get(), -1)) < start_of_zeros_) {
            packed_.fail_to_unpack(packing_, "its last bytes are no stream");
        }
    }

    void visit_members(const member_visitor& visit) {
        const utf8_names while_reading;
        while (next_entry()) {
            if (archive_entry_filetype(entry_) == AE_IFREG || link_target() != nullptr) {
                const std::string name = text_of(archive_entry_pathname(entry_));
                visit(name, member_reader(name));
            }
        }
    }

private:
    [[nodiscard]] const char* link_target() const {
        return archive_entry_filetype(entry_) == AE_IFLNK ? text_of(archive_entry_symlink(entry_))
                                                          : archive_entry_hardlink(entry_);
    }

    /// Gives just as many bytes as the member states. Before version 3.8.2, the library may leave
    /// out the hole at the end of a sparse member. It also fails on an empty member in LZMA.
    byte_reader member_reader(const std::string& name) {
        return [this, &name, done = std::uint64_t{0},
                has_ended = false](std::span<std::uint8_t> into) mutable {
            if (link_target() != nullptr) {
                packed_.fail(fmt::format(
                    R"(the member {} is a link to {}, and links are not followed. Choose only files with "member", or unpack the archive first.)",
                    name, link_target()));
            }
            if (archive_entry_is_encrypted(entry_) != 0) {
                packed_.fail(fmt::format("the member {} is encrypted. Unpack it first.", name));
            }
            const auto stated = static_cast<std::uint64_t>(archive_entry_size(entry_));
            std::size_t count = has_ended || stated == 0 ? 0 : read(into);
            has_ended = count == 0;
            if (has_ended && done < stated && archive_entry_sparse_count(entry_) > 0) {
                count = std::min<std::uint64_t>(into.size(), stated - done);
                std::ranges::fill(into.first(count), 0);
            }
            done += count;
            if (count == 0 && done != stated) {
                packed_.fail_to_unpack(packing_, fmt::format("{} has {} bytes, and should have {}",
                                                             name, done, stated));
            }
            return count;
        };
    }

    /// No exception may pass through the library.
    la_ssize_t give_block(const void** block) noexcept {
        try {
            const std::string_view bytes = packed_.text_ahead();
            if (const std::size_t last = bytes.find_last_not_of('\0');
                last != std::string_view::npos) {
                start_of_zeros_ = packed_.position() + last + 1;
            }
            packed_.skip(bytes.size());
            *block = bytes.data();
            return std::ssize(bytes);
        } catch (...) {
            thrown_ = std::current_exception();
            return ARCHIVE_FATAL;
        }
    }

    void check(la_ssize_t result) const {
        if (thrown_) {
            std::rethrow_exception(thrown_);
        }
        if (result >= 0) {
            return;
        }
        const std::string_view why = text_of(archive_error_string(get()));
        for (const char* lack : {"Unsupported", "Invalid options", "Dictionary", "memory"}) {
            if (why.find(lack) != std::string_view::npos) {
                packed_.fail(fmt::format(
                    "the {} data is packed in a way that is not supported ({}). Unpack it first.",
                    packing_, why));
            }
        }
        packed_.fail_to_unpack(packing_, why);
    }

    std::string_view packing_;
    byte_source& packed_;
    std::uint64_t start_of_zeros_ = 0;  // with which the bytes given so far end
    std::exception_ptr thrown_;
    std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
    archive_entry* entry_ = nullptr;
};

}  // namespace

byte_reader decompressed(std::string_view compressor, byte_source& packed) {
    const auto reader = std::make_shared<archive_reader>(compressor, packed);
    const int other = compressor == "bzip2" ? ARCHIVE_FILTER_BZIP2 : ARCHIVE_FILTER_ZSTD;
    if (archive_read_append_filter(reader->get(), compressor == "xz" ? ARCHIVE_FILTER_XZ : other) !=
        ARCHIVE_OK) {
        packed.fail(fmt::format("this system's libarchive lacks {}. Unpack it first.", compressor));
    }
    archive_read_support_format_raw(reader->get());
    archive_read_support_format_empty(reader->get());
    reader->open();
    return [reader, has_data = reader->next_entry()](std::span<std::uint8_t> into) {
        const std::size_t count = has_data ? reader->read(into) : 0;
        if (count == 0) {
            reader->check_that_only_zeros_are_left();
        }
        return count;
    };
}

void for_each_tar_member(byte_source& bytes, const member_visitor& visit) {
    archive_reader reader("tar", bytes);
    archive_read_support_format_tar(reader.get());
    reader.open();
    reader.visit_members(visit);
    // The library takes a file that is cut between two members for a whole one.
    if (archive_filter_bytes(reader.get(), 0) == archive_read_header_position(reader.get())) {
        bytes.fail_to_unpack("tar", "it has no end mark");
    }
    bytes.skip_rest();  // a compressor's own check comes last
}

void for_each_zip_member(byte_source& bytes, const raw_file& file, const member_visitor& visit) {
    if (bytes.text_ahead().starts_with("PK\5\6")) {
        return;  // it has no member, and the library would not know it
    }
    archive_reader reader("zip", bytes);
    archive_read_support_format_zip_seekable(reader.get());
    if (archive_read_open_fd(reader.get(), file.descriptor(), 1 << 16) != ARCHIVE_OK) {
        bytes.fail(
            "the zip data does not end with an index. If it is truncated, fetch it again. If it is "
            "a split zip file, or has a comment of 16 KB or more, unpack it first.");
    }
    reader.visit_members(visit);
}

}  // namespace dynseq::bench
