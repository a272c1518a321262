// A string in an archive: its sigma and length, and then its symbols in packed blocks or, from
// version 2 on, its leaves. Any tuned string opens what any other has saved.
#pragma once

#include <dynseq/storage/symbol_records.hpp>
#include <dynseq/tuned/records/leaf_records.hpp>

namespace dynseq::detail {

enum class string_coding : std::uint8_t { symbols, compressed_leaves, plain_leaves };

template <class String>
using tuning_of =
    typename std::remove_cvref_t<decltype(engine_access::of(std::declval<String&>()))>::tuning;

template <class String>
inline constexpr bool is_saved_as_leaves = false;

template <class String>
    requires requires { typename tuning_of<String>; }
inline constexpr bool is_saved_as_leaves<String> = saves_its_leaves<tuning_of<String>>;

template <class String>
void write_string(archive_writer& out, const String& string) {
    out.write(std::array{string.sigma(), string.size()});
    if constexpr (is_saved_as_leaves<String>) {
        out.write(std::array{static_cast<word>(is_compressed<tuning_of<String>>
                                                   ? string_coding::compressed_leaves
                                                   : string_coding::plain_leaves)});
        leaf_records<tuning_of<String>>::write(out, engine_access::of(string).root());
    } else {
        out.write(std::array{static_cast<word>(string_coding::symbols)});
        write_symbols(out, string);
    }
}

template <class String>
String with_leaves(archive_reader& in, size_type sigma, size_type length) {
    String string(sigma);
    auto& tree = engine_access::of(string);
    tree.pool().expect_bulk();
    leaf_records<tuning_of<String>>::read(in, tree.pool(), tree.root(), length, sigma);
    tree.pool().pack();
    return string;
}

/// Takes leaves of any form, for a string of another kind to copy.
template <class Kernels>
struct loaded_leaves : checked_string<wavelet_tree<compressed_tuning<Kernels>>> {
    explicit loaded_leaves(size_type sigma) : loaded_leaves::checked_string(sigma) {}
};

/// `wanted_sigma`, unless 0, is the only alphabet that will do.
template <class String, class Kernels = kernels::native>
String read_string(archive_reader& in, size_type wanted_sigma = 0) {
    const auto [sigma, length] = in.read<2>();
    in.expect(sigma >= 1 && sigma <= max_sigma && length <= max_length, "a size is impossible");
    if (wanted_sigma != 0 && sigma != wanted_sigma) {
        throw storage_error("it holds a string with sigma " + std::to_string(sigma) + ", not " +
                            std::to_string(wanted_sigma));
    }
    const word coding =
        in.version() >= 2 ? in.read<1>()[0] : static_cast<word>(string_coding::symbols);
    if (coding == static_cast<word>(string_coding::symbols)) {
        return String(sigma, stored_symbols(in, sigma, length));
    }
    const bool is_plain = coding == static_cast<word>(string_coding::plain_leaves);
    in.expect(is_plain || coding == static_cast<word>(string_coding::compressed_leaves),
              "a string has an unknown coding");
    if (std::endian::native != std::endian::little) {
        throw storage_error("a string's leaves open on little-endian machines only");
    }
    if constexpr (is_saved_as_leaves<String>) {
        if constexpr (is_compressed<tuning_of<String>>) {
            return with_leaves<String>(in, sigma, length);
        } else {
            return is_plain ? with_leaves<String>(in, sigma, length)
                            : String(sigma, with_leaves<loaded_leaves<Kernels>>(in, sigma, length));
        }
    } else {
        return String(sigma, with_leaves<loaded_leaves<Kernels>>(in, sigma, length));
    }
}

}  // namespace dynseq::detail
