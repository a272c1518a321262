// Plain binary integers, numpy's .npy, and the files of sdsl's int_vector.
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "workloads/inputs/symbol_sink.hpp"

namespace dynseq::bench {
namespace {

/// None if the file ends first.
std::optional<std::uint64_t> next_value(byte_source& bytes, unsigned size,
                                        bool is_big_endian = false) {
    std::uint64_t value = 0;
    for (unsigned index = 0; index < size; ++index) {
        const int byte = bytes.get();
        if (byte == end_of_file) {
            return std::nullopt;
        }
        value |= static_cast<std::uint64_t>(byte)
                 << (8 * (is_big_endian ? size - 1 - index : index));
    }
    return value;
}

std::uint64_t required_value(byte_source& bytes, const char* format, unsigned size,
                             bool is_big_endian = false) {
    const auto value = next_value(bytes, size, is_big_endian);
    if (bytes.position() == 0) {
        bytes.fail("the file is empty. Save it again.");
    }
    if (!value) {
        bytes.fail(
            fmt::format(R"(the {} data is truncated. Save it again, or check "format".)", format));
    }
    return *value;
}

void read_plain_values(byte_source& bytes, unsigned size, symbol_sink& out) {
    while (out.room() > 0 && bytes.peek() != end_of_file) {
        const auto value = next_value(bytes, size);
        if (!value) {
            bytes.fail(
                fmt::format(R"(its {} bytes are no whole number of {}-bit values. Check "format".)",
                            bytes.position(), 8 * size));
        }
        out.add(*value);
    }
}

struct npy_array {
    std::string type;  // such as <i8
    std::uint64_t count = 1;
};

/// Reads the header, a dictionary in Python's syntax. Returns it without blanks, and with single
/// quotes.
std::string read_npy_dictionary(byte_source& bytes) {
    if (!bytes.skip_prefix("\x93NUMPY") && bytes.peek() != end_of_file) {
        bytes.fail(R"(this is no .npy file. Check "format".)");
    }
    const bool is_first_version = required_value(bytes, "npy", 2) % 256 == 1;
    constexpr std::size_t longest = 4096;  // only a type with many fields needs more
    std::string header;
    for (auto left = required_value(bytes, "npy", is_first_version ? 2 : 4); left > 0; --left) {
        const auto c = static_cast<char>(required_value(bytes, "npy", 1));
        if (c > ' ' && header.size() < longest) {
            header += c == '"' ? '\'' : c;
        }
    }
    return header;
}

/// numpy writes <i8, but also reads the same type as <q or int64. Gives "" unless it is an integer.
std::string integer_type(const std::string& given) {
    const std::string order = given.substr(0, given.find_first_of("<>|=") == 0 ? 1 : 0);
    const std::string spelling = " " + given.substr(order.size()) + " ";
    for (const std::string_view spellings :
         {" b1 ? bool ", " i1 b int8 ", " u1 B uint8 ", " i2 h int16 ", " u2 H uint16 ",
          " i4 i int32 ", " u4 I uint32 ", " i8 l q int64 ", " u8 L Q uint64 "}) {
        if (spellings.find(spelling) != std::string_view::npos) {
            return order + std::string(spellings.substr(1, 2));
        }
    }
    return "";
}

/// What follows the first `opening`, up to `closing`.
std::optional<std::string> between(const std::string& text, std::string_view opening,
                                   char closing) {
    const std::size_t at = text.find(opening);
    const std::size_t start = at + opening.size();
    const std::size_t end = at == std::string::npos ? at : text.find(closing, start);
    return end == std::string::npos ? std::nullopt : std::optional(text.substr(start, end - start));
}

npy_array read_npy_header(byte_source& bytes) {
    const std::string header = read_npy_dictionary(bytes);
    const char* const damaged = "the npy header is damaged. Save the array again.";
    const auto before_type = between(header, "'descr':", '\'');
    if (!before_type) {
        bytes.fail(damaged);
    }
    const bool has_records = before_type->starts_with('[') || before_type->starts_with('(');
    const std::string type = between(header, "'descr':" + *before_type + "'", '\'').value_or("");
    npy_array array{integer_type(type)};
    if (has_records || array.type.empty()) {
        bytes.fail(
            fmt::format("the array does not hold integers, but {}. Save it after .astype(int).",
                        has_records ? "records" : "values of the type " + type.substr(0, 40)));
    }
    const auto shape = between(header, "'shape':(", ')');
    if (!shape || shape->find_first_not_of("0123456789L,") != std::string::npos) {
        bytes.fail(damaged);
    }
    unsigned dimensions = 0;
    for (std::size_t at = shape->find_first_not_of("L,"); at != std::string::npos;
         at = shape->find_first_not_of("L,", shape->find(',', at))) {
        const std::uint64_t length = std::strtoull(shape->c_str() + at, nullptr, 10);
        dimensions += length > 1 ? 1 : 0;
        if (__builtin_mul_overflow(array.count, length, &array.count)) {
            bytes.fail(damaged);
        }
    }
    if (dimensions > 1 && header.find("'fortran_order':True") != std::string::npos) {
        bytes.fail(
            "the array is stored column by column. Save it after .ravel(), in the order that you "
            "mean.");
    }
    return array;
}

/// The first bit of the bytes is the lowest.
std::uint64_t packed_value(std::span<const std::uint8_t> bytes, std::uint64_t index,
                           unsigned width) {
    std::uint64_t value = 0;
    for (unsigned done = 0; done < width;) {
        const std::uint64_t bit = index * width + done;
        value |= static_cast<std::uint64_t>(bytes[bit / 8] >> bit % 8) << done;
        done += static_cast<unsigned>(8 - bit % 8);
    }
    return value & ~std::uint64_t{0} >> (64 - width);
}

}  // namespace

void read_bytes(byte_source& bytes, const settings& /*values*/, symbol_sink& out) {
    while (out.room() > 0 && !bytes.ahead().empty()) {
        const std::size_t count = std::min<std::uint64_t>(bytes.ahead().size(), out.room());
        out.add_bytes(bytes.ahead().first(count));
        bytes.skip(count);
    }
}

void read_packed_bits(byte_source& bytes, const settings& /*values*/, symbol_sink& out) {
    while (out.room() > 0 && bytes.peek() != end_of_file) {
        const auto byte = static_cast<unsigned>(bytes.get());
        for (unsigned bit = 0; bit < 8 && out.room() > 0; ++bit) {
            out.add(byte >> bit & 1);
        }
    }
}

void read_uint16(byte_source& bytes, const settings& /*values*/, symbol_sink& out) {
    read_plain_values(bytes, 2, out);
}

void read_uint32(byte_source& bytes, const settings& /*values*/, symbol_sink& out) {
    read_plain_values(bytes, 4, out);
}

void read_uint64(byte_source& bytes, const settings& /*values*/, symbol_sink& out) {
    read_plain_values(bytes, 8, out);
}

void read_npy(byte_source& bytes, const settings& /*values*/, symbol_sink& out) {
    const npy_array array = read_npy_header(bytes);
    const auto size = static_cast<unsigned>(array.type.back() - '0');
    const bool is_signed = array.type.find('i') != std::string::npos;
    const unsigned unused = 64 - 8 * size;
    out.detail = "type " + array.type;
    for (std::uint64_t left = array.count; left > 0 && out.room() > 0; --left) {
        const std::uint64_t value = required_value(bytes, "npy", size, array.type.front() == '>');
        is_signed ? out.add_signed(static_cast<std::int64_t>(value << unused) >> unused)
                  : out.add(value);
    }
    if (out.room() > 0 && bytes.peek() != end_of_file) {
        bytes.fail("more data follows the array. Save one array to a file.");
    }
}

/// The file starts with its length in bits. A packed vector's width follows in one byte, or from
/// version 3 of the library on lies in the length's highest byte. Then come whole 64-bit words.
void read_sdsl(byte_source& bytes, const settings& values, symbol_sink& out) {
    const std::uint64_t header = required_value(bytes, "sdsl", 8);
    const std::uint64_t bits = header << 8 >> 8;
    const std::uint64_t word_bytes = (bits + 63) / 64 * 8;
    const std::uint64_t wanted = 8 * out.room() + 1;
    std::vector<std::uint8_t> rest;
    // The header has 8 bytes, or 9 with a byte for the width.
    for (; bytes.position() <= word_bytes + 9 && !bytes.ahead().empty();
         bytes.skip(bytes.ahead().size())) {
        if (rest.size() < wanted) {
            rest.insert(rest.end(), bytes.ahead().begin(), bytes.ahead().end());
        }
    }
    auto width = static_cast<unsigned>(header >> 56);
    const bool has_width_byte = width == 0 && bytes.position() == word_bytes + 9;
    if (has_width_byte) {
        width = rest.front();
        rest.erase(rest.begin());
    }
    if ((!has_width_byte && bytes.position() != word_bytes + 8) || width > 64 ||
        (has_width_byte && width == 0)) {
        bytes.fail(
            R"(the sdsl data is truncated, or no int_vector. Save it again, or check "format".)");
    }
    const auto given = static_cast<unsigned>(values.has("width") ? values.integer("width") : 0);
    width = width > 0 ? width : given;
    if (width == 0) {
        bytes.fail(
            R"(an int_vector of fixed width does not store its width. Add "width": 1 for a bit vector, or else 8, 16, 32 or 64.)");
    }
    if (bits % width != 0 || (given > 0 && given != width)) {
        bytes.fail(
            fmt::format(R"(its {} bits are no vector of width {}. Check "width" and "format".)",
                        bits, given > 0 ? given : width));
    }
    out.detail = fmt::format("width {}", width);
    for (std::uint64_t index = 0; index < bits / width && out.room() > 0; ++index) {
        out.add(packed_value(rest, index, width));
    }
}

}  // namespace dynseq::bench
