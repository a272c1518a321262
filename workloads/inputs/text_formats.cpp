// FASTA and FASTQ.
#include <fmt/format.h>

#include <optional>
#include <string_view>
#include <utility>

#include "workloads/inputs/symbol_sink.hpp"

namespace dynseq::bench {
namespace {

bool is_one_of(int byte, std::string_view set) {
    return byte > 0 && set.find(static_cast<char>(byte)) != std::string_view::npos;
}

std::string describe_byte(int byte) {
    if (byte == end_of_file) {
        return "the end of the file";
    }
    return byte > ' ' && byte < 0x7f ? fmt::format("'{}'", static_cast<char>(byte))
                                     : fmt::format("byte 0x{:02x}", byte);
}

/// The sequence of one record: letters, or a read in colour space.
class sequence_reader {
public:
    explicit sequence_reader(symbol_sink& out) : out_(out), start_(out.size()) {
        out.record_starts.push_back(start_);
    }

    /// False if the byte cannot come next.
    bool takes(int byte) {
        if (is_sequence_letter(byte) && (!has_colours_ || is_colour(byte))) {
            may_have_colours_ = length() == 0 ? is_primer(byte) : may_have_colours_ && byte == '.';
        } else if (may_have_colours_ && is_colour(byte)) {
            has_colours_ = true;
        } else {
            return false;
        }
        out_.add(static_cast<std::uint64_t>(byte >= 'a' && byte <= 'z' ? byte - 'a' + 'A' : byte));
        return true;
    }

    [[nodiscard]] std::uint64_t length() const { return out_.size() - start_; }
    [[nodiscard]] bool has_colours() const { return has_colours_; }
    [[nodiscard]] const char* expected() const {
        return has_colours_ ? "the digits of colours" : "letters, or one of * - . ? ~";
    }

private:
    symbol_sink& out_;
    std::uint64_t start_;
    bool may_have_colours_ = false;
    bool has_colours_ = false;
};

void skip_line(text_source& text) {
    for (int byte = 0; byte != '\n' && byte != end_of_file;) {
        byte = text.get();
    }
}

[[noreturn]] void refuse_in(const text_source& text, const char* format, int byte,
                            const char* expected) {
    text.fail(fmt::format(R"({} where {} has {}. {}, or use "format": "bytes".)",
                          describe_byte(byte), format, expected,
                          byte == end_of_file ? "Fetch the file again" : "Mend the line"));
}

/// After its '@'. A line of qualities may start with any character, so only their number tells
/// where they end.
void read_fastq_record(text_source& text, symbol_sink& out) {
    sequence_reader read(out);
    skip_line(text);
    for (int last = '\n', byte = text.get(); byte != '+' || last != '\n';
         last = std::exchange(byte, text.get())) {
        if (!read.takes(byte) && !is_one_of(byte, " \t\n")) {
            refuse_in(text, "FASTQ", byte,
                      last == '\n' ? "letters, or a '+' line" : read.expected());
        }
        if (out.room() == 0) {
            return;
        }
    }
    skip_line(text);
    for (std::uint64_t left = read.length(); left > 0;) {
        if (const int byte = text.get(); byte > ' ' && byte < 0x7f) {
            --left;
        } else if (left == 1 && read.has_colours() && (byte == '\n' || byte == end_of_file)) {
            return;  // the base before the colours need not have a quality
        } else if (!is_one_of(byte, " \t\n")) {
            refuse_in(text, "FASTQ", byte, "a quality for each base");
        }
    }
    for (int byte = text.get(); byte != '\n' && byte != end_of_file; byte = text.get()) {
        if (!is_one_of(byte, " \t")) {
            refuse_in(text, "FASTQ", byte, "only as many qualities as bases");
        }
    }
}

}  // namespace

void read_fasta(byte_source& bytes, const settings& /*values*/, symbol_sink& out) {
    text_source text(bytes);
    std::uint64_t last_letter_line = 0;
    std::optional<sequence_reader> record;
    for (int byte = text.get(); byte != end_of_file && out.room() > 0; byte = text.get()) {
        if (record && record->takes(byte)) {
            last_letter_line = text.line();
        } else if ((byte == '>' || is_comment_mark(byte)) && text.line() != last_letter_line) {
            if (byte == '>') {
                record.emplace(out);
            }
            skip_line(text);
        } else if (!is_one_of(byte, " \t\n")) {
            refuse_in(text, "FASTA", byte, record ? record->expected() : "a '>' line");
        }
    }
}

void read_fastq(byte_source& bytes, const settings& /*values*/, symbol_sink& out) {
    text_source text(bytes);
    bool has_reads = false;
    for (int byte = text.get(); byte != end_of_file && out.room() > 0; byte = text.get()) {
        if (byte == '@') {
            read_fastq_record(text, out);
            has_reads = true;
        } else if (!has_reads && is_comment_mark(byte)) {  // later it may be a stray quality
            skip_line(text);
        } else if (!is_one_of(byte, " \t\n")) {
            refuse_in(text, "FASTQ", byte, "an '@' line");
        }
    }
}

}  // namespace dynseq::bench
