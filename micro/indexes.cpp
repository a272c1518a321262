// Every public call of the text collections and of the online BWT.
#include <dynseq/dynseq.hpp>
#include <sstream>

#include "micro/inputs.hpp"
#include "micro/table.hpp"

namespace dynseq::micro {
namespace {

/// n bytes in texts of one length. Each is the one before with one byte in 1000 changed.
std::vector<std::string> versions(size_type n, size_type length) {
    const symbols first = words.take(length);
    std::vector<std::string> all{{first.begin(), first.end()}};
    for (size_type q = 0; all.size() < n / length;) {
        std::string next = all.back();
        for (size_type left = length / 1000 + 1; left > 0; --left, ++q) {
            next[scattered(q, length)] = next[scattered(~q, length)];
        }
        all.push_back(std::move(next));
    }
    return all;
}

template <class Index>
struct index_fixture {
    explicit index_fixture(std::vector<std::string> all) : texts(std::move(all)) {
        if constexpr (text_index<Index>) {
            subject.insert_all(texts);
            subject.save(saved);
        } else {
            subject = Index(32);
            for (const std::string& text : texts) {
                std::istringstream in(text);
                subject.append(in);
            }
        }
    }

    [[nodiscard]] size_type id(size_type q) const { return scattered(q, texts.size()); }
    [[nodiscard]] size_type offset(size_type q) const {
        return scattered(~q, texts[0].size() - 40);
    }
    [[nodiscard]] std::string_view piece(size_type q, size_type length) const {
        return std::string_view(texts[id(q)]).substr(offset(q), length);
    }

    std::vector<std::string> texts;
    Index subject;
    std::stringstream saved;
    std::stringstream file;
};

template <class Index>
void add_shared(const table<index_fixture<Index>>& calls) {
    const auto steps = WAY(row_range rows = s.all_rows(); const auto pattern = f.piece(q, 16);
                           for (size_type t = 0; t < 16; ++t) {
                               rows = s.step(rows, pattern[text_index<Index> ? 15 - t : t]);
                           } return rows.size());
    calls.query("count/16", "lg n for each byte", 1000,
                {WAY(return s.count(f.piece(q, 16))), steps});
    calls.query("step/16", "lg n for each byte", 1000, {steps});
    calls.query("size_in_bytes", "1", 1000, {WAY(return s.size_in_bytes())});
    calls.query("write_bwt", "n", 1, { WAY(s.write_bwt(f.file.seekp(0)); return 0) });
    calls.query("copy", "size", 1, {WAY(return Index(s).size())});
    calls.query("check_invariants", "n lg n", 1, {WAY(return s.check_invariants())});
}

template <class Index>
void add_collection(const table<index_fixture<Index>>& calls) {
    const auto build = WAY(return Index().insert_all(f.texts).size());
    calls.query("locate/40", "lg n for each match", 100,
                {WAY(return s.locate(f.piece(q, 40)).size())});
    calls.query("extract/40", "lg n for each byte", 100,
                {WAY(return s.extract(f.id(q), f.offset(q), 40).size())});
    calls.query("contains", "lg n", many, {WAY(return s.contains(f.id(q)))});
    calls.query("length", "lg n", many, {WAY(return s.length(f.id(q)))});
    calls.query("ids", "texts", 10,
                {WAY(return s.ids().size()),
                 WAY(return loop(s.size(), [&](size_type id) { return s.contains(id); }))});
    calls.edit("insert", "lg n for each byte", 2, {WAY(return s.insert(f.texts[f.id(q)]))});
    calls.edit("insert_stream", "lg n for each byte", 2, {
        WAY(std::istringstream in(f.texts[f.id(q)]); return s.insert(in)),
            WAY(return s.insert(f.texts[f.id(q)]))
    });
    calls.edit("erase", "lg n for each byte", 2, { WAY(s.erase(q % f.texts.size()); return 0) });
    calls.query("insert_all", "n lg n", 1, {
        build, WAY(Index made;
                   return loop(s.size(), [&](size_type id) { return made.insert(f.texts[id]); }))
    });
    calls.query("save", "size", 1, { WAY(s.save(f.file.seekp(0)); return 0) });
    calls.query("load", "n lg n", 1, {WAY(return Index::load(f.saved.seekg(0)).size()), build});
    calls.query("load_trusted", "size", 1,
                {WAY(return Index::load(f.saved.seekg(0), trusted_file).size()), build});
}

template <class Index>
void add_online(const table<index_fixture<Index>>& calls) {
    const auto push = WAY(for (const char c : f.piece(q, 40)) { s.push_back(c); } return 0);
    calls.edit("push_back/40", "lg n for each byte", 100, {push});
    calls.edit("append/40", "lg n for each byte", 100, {
        WAY(std::istringstream in{std::string(f.piece(q, 40))}; s.append(in); return 0), push
    });
    calls.query("end_of", "lg n", 1000,
                {WAY(return s.end_of(s.all_rows(), scattered(q, s.size())))});
}

template <class Index>
bool add_index(const std::string& name) {
    for (const auto& [n, length] :
         {std::pair(2000U, 100U), {200'000U, 100U}, {200'000U, 50'000U}}) {
        const table<index_fixture<Index>> calls(
            name + "/texts_of_" + std::to_string(length), n,
            [text_length = length](size_type size) {
                return std::make_shared<index_fixture<Index>>(versions(size, text_length));
            });
        add_shared(calls);
        if constexpr (text_index<Index>) {
            add_collection(calls);
        } else {
            add_online(calls);
        }
    }
    return true;
}

[[maybe_unused]] const bool has_indexes =
    add_index<text_collection>("text_collection") &&
    add_index<compressed_text_collection>("compressed_text_collection") &&
    add_index<repetitive_text_collection>("repetitive_text_collection") &&
    add_index<online_bwt>("online_bwt") &&
    add_index<compressed_online_bwt>("compressed_online_bwt");

}  // namespace
}  // namespace dynseq::micro
