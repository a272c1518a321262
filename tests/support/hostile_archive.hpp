// Loads bytes as if each of their checksums were right, to reach the checks behind them.
#pragma once

#include <cstring>
#include <dynseq/index/repetitive_text_collection.hpp>
#include <streambuf>

namespace dynseq::test {

/// A reader asks for the signature, and then for a record and its checksum in turn.
class forging_buffer : public std::streambuf {
public:
    explicit forging_buffer(std::string_view bytes) : bytes_(bytes) {}

private:
    std::streamsize xsgetn(char* out, std::streamsize wanted) override {
        const std::size_t count = bytes_.copy(out, static_cast<std::size_t>(wanted));
        bytes_.remove_prefix(count);
        ++reads_;
        if (reads_ % 2 == 1 && reads_ > 1) {
            for (std::size_t at = 0; at < count; ++at) {
                out[at] = static_cast<char>(crc_.value() >> (8 * at));
            }
        }
        crc_.add({out, count});
        return static_cast<std::streamsize>(count);
    }

    std::string_view bytes_;
    detail::running_crc crc_;
    unsigned reads_ = 0;
};

/// Loads and uses a string and each kind of collection. Any exception but those documented is let
/// through. Returns how many of them were accepted.
inline int use_hostile_archive(std::string_view bytes) {
    int accepted = 0;
    const auto attempt = [&](auto use) {
        forging_buffer buffer(bytes);
        std::istream in(&buffer);
        try {
            use(in);
            ++accepted;
        } catch (const storage_error&) {  // NOLINT(bugprone-empty-catch): it is counted
        }
    };
    const auto use_string = [](auto string) {
        string.check_invariants();
        for (size_type step = 0; step < 12 && !string.empty() && string.size() < max_length;
             ++step) {
            const size_type i = step * 577 % string.size();
            string.insert(i / 2, string.erase(step % 2 == 0 ? i : string.size() - 1 - i));
        }
        string.check_invariants();
    };
    attempt([&](std::istream& in) {
        auto string = compressed_string::load(in);
        // A dynamic_string would spell out any run.
        if (forging_buffer again(bytes); string.size() <= 1000) {
            std::istream same(&again);
            use_string(dynamic_string::load(same));
        }
        use_string(std::move(string));
    });
    const auto use_texts = [](auto texts) {
        texts.check_invariants();
        (void)texts.locate("a");
        for (const text_id id : texts.ids()) {
            texts.insert(texts.extract(id, 0, texts.length(id)));
            texts.erase(id);
        }
    };
    attempt([&](std::istream& in) { use_texts(compressed_text_collection::load(in)); });
    attempt([&](std::istream& in) { use_texts(repetitive_text_collection::load(in)); });
    return accepted;
}

}  // namespace dynseq::test
