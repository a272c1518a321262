// A string in an archive: its sigma and length, and then its symbols in packed blocks or, from
// version 2 on, its compressed leaves. Any tuned string opens what any other has saved.
#pragma once

#include <dynseq/storage/symbol_records.hpp>
#include <dynseq/tuned/records/leaf_records.hpp>

namespace dynseq::detail {

enum class string_coding : std::uint8_t { symbols, leaves };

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
    out.write(std::array{static_cast<word>(is_saved_as_leaves<String> ? string_coding::leaves
                                                                      : string_coding::symbols)});
    if constexpr (is_saved_as_leaves<String>) {
        leaf_records<tuning_of<String>>::write(out, engine_access::of(string).root());
    } else {
        write_symbols(out, string);
    }
}

template <class Tuning, unsigned FixedBits>
void read_leaves(archive_reader& in, wavelet_tree<Tuning, FixedBits>& tree, size_type sigma,
                 size_type length) {
    tree.pool().expect_bulk();
    leaf_records<Tuning>::read(in, tree.pool(), tree.root(), length, sigma);
    tree.pool().pack();
}

/// Saved leaves, for a string of another kind to copy.
template <class Tuning>
class loaded_leaves : public checked_string<wavelet_tree<Tuning>> {
public:
    loaded_leaves(archive_reader& in, size_type sigma, size_type length)
        : loaded_leaves::checked_string(sigma) {
        read_leaves(in, this->engine(), sigma, length);
    }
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
    in.expect(coding == static_cast<word>(string_coding::leaves), "a string has an unknown coding");
    if constexpr (std::endian::native != std::endian::little) {
        throw storage_error("a compressed string's file opens on little-endian machines only");
    } else if constexpr (is_saved_as_leaves<String>) {
        String string(sigma);
        read_leaves(in, engine_access::of(string), sigma, length);
        return string;
    } else {
        return String(sigma, loaded_leaves<compressed_tuning<Kernels>>(in, sigma, length));
    }
}

}  // namespace dynseq::detail
