// save() and load(), on streams and on files, for a class that can write and read its records.
#pragma once

#include <cerrno>
#include <chrono>
#include <dynseq/storage/archive.hpp>
#include <filesystem>
#include <fstream>
#include <system_error>

namespace dynseq::detail {

/// Derived has write_to(archive_writer&) and a static
/// read_from(archive_reader&). All of these throw storage_error.
template <class Derived, archive_kind Kind>
class storable {
public:
    /// Needs a binary stream. Takes time in proportion to the structure's size. The leaves
    /// are written as they are in memory, and so open on little-endian machines only.
    void save(std::ostream& out) const {
        archive_writer archive(out, Kind);
        static_cast<const Derived&>(*this).write_to(archive);
        archive.finish();
    }

    /// A file that is there already is replaced whole, or not at all. It keeps its permissions, and
    /// a link stays a link, even if its file is not there yet. The standard library cannot promise
    /// this across a power cut.
    void save(const std::filesystem::path& path) const {
        namespace fs = std::filesystem;
        std::error_code ignored;
        const bool exists = fs::exists(path, ignored);
        const fs::path target = naming("cannot save ", path, [&] { return behind_links(path); });
        if (exists && !fs::is_regular_file(target, ignored)) {
            throw storage_error("cannot save " + path.string() +
                                ": it is no regular file; use a stream");
        }
        // The target's name may leave no room for a suffix. The time tells processes apart, and the
        // address of a local their threads.
        fs::path partial = target.parent_path();
        partial /= "dynseq.partial-" +
                   std::to_string(std::chrono::system_clock::now().time_since_epoch().count()) +
                   "-" + std::to_string(reinterpret_cast<std::uintptr_t>(&partial));
        try {
            naming("cannot save ", path, [&] {
                auto out = opened<std::ofstream>(partial);
                if (exists) {
                    fs::permissions(partial, fs::status(target, ignored).permissions(), ignored);
                }
                save(out);
                out.close();
                std::error_code error =
                    out ? std::error_code() : std::make_error_code(std::errc::io_error);
                if (!error) {
                    fs::rename(partial, target, error);
                }
                if (error) {
                    throw storage_error(error.message());
                }
            });
        } catch (...) {
            fs::remove(partial, ignored);
            throw;
        }
    }

    /// Reads no further than the structure's end, so that a stream may hold several. Throws
    /// storage_error, unless the stream's exception mask makes it throw first. A collection is
    /// checked by a walk through each text. A compressed one may walk an uncompressed copy of
    /// itself, and then needs up to six times its own memory meanwhile.
    [[nodiscard]] static Derived load(std::istream& in) {
        archive_reader archive(in, Kind);
        return Derived::read_from(archive);
    }

    [[nodiscard]] static Derived load(const std::filesystem::path& path) { return load_file(path); }

private:
    friend Derived;
    storable() = default;

    template <class... Options>
    static Derived load_file(const std::filesystem::path& path, Options... options) {
        return naming("cannot load ", path, [&] {
            auto in = opened<std::ifstream>(path);
            return Derived::load(in, options...);
        });
    }

    static std::filesystem::path behind_links(std::filesystem::path path) {
        constexpr int most_links = 40;  // as in Linux
        for (int links = 0; links <= most_links; ++links) {
            std::error_code is_no_link;
            const auto next = std::filesystem::read_symlink(path, is_no_link);
            if (is_no_link) {
                return path;
            }
            path = path.parent_path() / next;
        }
        throw storage_error(
            std::make_error_code(std::errc::too_many_symbolic_link_levels).message());
    }

    template <class Stream>
    static Stream opened(const std::filesystem::path& path) {
        Stream stream(path, std::ios::binary);
        if (!stream) {
            throw storage_error(std::generic_category().message(errno));
        }
        return stream;
    }

    template <class Step>
    static auto naming(const char* action, const std::filesystem::path& path, Step step) {
        try {
            return step();
        } catch (const storage_error& error) {
            throw storage_error(action + path.string() + ": " + error.reason());
        }
    }
};

}  // namespace dynseq::detail
