// Files of formats 2 and 3 hold the tree's shape, the leaves' codings and the collection's byte
// code as they were when they were released. They must open for ever, whatever becomes of those in
// memory.
#include <gmock/gmock.h>

#include <dynseq/dynseq.hpp>
#include <fstream>
#include <set>

#include "tests/support/released_contents.hpp"
#include "tests/support/string_model.hpp"

namespace dynseq::test {
namespace {

std::ifstream opened(const std::string& fixture) {
    return std::ifstream(DYNSEQ_FIXTURES "/" + fixture, std::ios::binary);
}

template <class String>
void expect_released_strings(int format) {
    std::ifstream in = opened("leaves-" + std::to_string(format) + ".dynseq");
    const auto expect = [&](size_type sigma, std::vector<symbol_type> symbols, auto edit) {
        const auto at = [&](size_type i) { return symbols.begin() + static_cast<long>(i); };
        edit([&](size_type i, symbol_type c) { symbols.insert(at(i), c); },
             [&](size_type i) { symbols.erase(at(i)); });
        auto string = String::load(in);
        EXPECT_EQ(string.sigma(), sigma);
        ASSERT_EQ(content_of(string), symbols);
        string_model<String> model(std::move(string), symbols, text::uniform, 1, 4);
        for (int round = 0; round < 2; ++round) {
            model.insert(where::uniform);
            model.erase(where::uniform);
        }
    };
    format == 2 ? for_each_released_string(expect) : for_each_string_of_format_3(expect);
    EXPECT_EQ(in.peek(), EOF);
}

TEST(released_leaves, open_in_any_class_and_can_be_edited) {
    for (const int format : {2, 3}) {
        expect_released_strings<compressed_string>(format);
        expect_released_strings<dynamic_string>(format);
    }
}

/// Reads the file by docs/formats.md and by nothing of the library, which may change.
class leaf_census {
public:
    explicit leaf_census(std::ifstream in) {
        const std::string bytes(std::istreambuf_iterator<char>(in), {});
        words_.resize(bytes.size() / 8);
        bytes.copy(reinterpret_cast<char*>(words_.data()), bytes.size());
        for (std::size_t at = 0; at < words_.size();) {
            if (bytes.compare(8 * at, 8, "DYNSEQ\r\n") == 0) {
                sigma_ = words_[at + 4];
                at += 9;
            } else {
                note_leaf(words_[at + 1] % 256, &words_[at + 3]);
                at += 4 + words_[at + 1] / 256;
            }
        }
    }

    std::set<std::pair<size_type, size_type>> forms;  // each with its string's sigma
    std::set<std::string> codings;                    // of format 2
    std::set<size_type> common_codings, rare_codings, token_bytes;

private:
    void note_leaf(size_type form, const std::uint64_t* leaf) {
        forms.emplace(sigma_, form);
        if (form == 6) {
            common_codings.insert(leaf[2] >> 56);
            rare_codings.insert(leaf[3] >> 56);
            token_bytes.insert(leaf[5] >> 32 & 0xff);
        }
        for (size_type branch = 0; form == 1 && branch < (leaf[0] >> 16 & 0xffff); ++branch) {
            codings.insert(coding_of(leaf[1 + branch] >> 48));
        }
    }

    static const char* coding_of(size_type format) {
        if (format >= 2 << 14) {
            return format >= 3 << 14 ? "marked" : "fills";
        }
        return format == 0 ? "plain" : format < 8 ? "pairs" : "gaps";
    }

    std::vector<std::uint64_t> words_;
    size_type sigma_ = 0;
};

TEST(released_leaves, have_every_form_at_every_width_and_every_coding) {
    const leaf_census census(opened("leaves-2.dynseq"));
    for (const size_type sigma : {2U, 4U, 8U, 16U}) {
        for (const size_type form : {0U, 1U, 2U, 3U}) {
            EXPECT_TRUE(census.forms.contains({sigma, form})) << sigma << ", " << form;
        }
    }
    EXPECT_TRUE(census.forms.contains({5000, 4}) && census.forms.contains({max_sigma, 4}));
    EXPECT_THAT(census.codings,
                ::testing::ElementsAre("fills", "gaps", "marked", "pairs", "plain"));
}

TEST(released_leaves, of_format_3_have_shapes_every_coding_and_both_kinds_of_token) {
    const leaf_census census(opened("leaves-3.dynseq"));
    for (const size_type sigma : {2U, 4U, 8U, 16U}) {
        EXPECT_TRUE(census.forms.contains({sigma, 6})) << sigma;
    }
    EXPECT_TRUE(census.forms.contains({256, 5}) && census.forms.contains({max_sigma, 5}));
    EXPECT_THAT(census.common_codings, ::testing::ElementsAre(0, 1, 2, 3, 4, 5, 6));
    EXPECT_GT(census.rare_codings.size(), 1U);
    EXPECT_THAT(census.token_bytes, ::testing::ElementsAre(2, 8));
}

/// Reads the next two collections, which have the two sets of texts.
template <class Collection>
void expect_released_collections(std::ifstream& in) {
    for (const bool has_only_bases : {true, false}) {
        std::array<std::uint64_t, 9> head{};  // it ends with the number of the code's groups
        in.read(reinterpret_cast<char*>(head.data()), sizeof head);
        in.seekg(-std::streamoff{sizeof head}, std::ios::cur);
        EXPECT_EQ(head.back() > 1, !has_only_bases);
        auto collection = Collection::load(in);
        const std::vector<std::string> texts = released_texts(has_only_bases);
        for (text_id id = 0; id < texts.size(); ++id) {
            ASSERT_EQ(collection.contains(id), id % 7 != 3);
            if (id % 7 != 3) {
                EXPECT_EQ(collection.extract(id, 0, collection.length(id)), texts[id]);
                EXPECT_THAT(collection.locate(texts[id]), ::testing::Contains(text_match{id, 0}));
            }
        }
        collection.erase(1);
        EXPECT_EQ(collection.insert(texts[1]), texts.size());
        EXPECT_TRUE(collection.check_invariants());
    }
}

/// One file is from text_collection and then the compressed one. The other is from the compressed
/// one and then the repetitive one.
template <class Collection>
void expect_recoded_files() {
    std::ifstream second = opened("recoded-2.dynseq");
    expect_released_collections<Collection>(second);
    expect_released_collections<Collection>(second);
    EXPECT_EQ(second.peek(), EOF);
    std::ifstream third = opened("recoded-3.dynseq");
    expect_released_collections<Collection>(third);
    expect_released_collections<repetitive_text_collection>(third);
    EXPECT_EQ(third.peek(), EOF);
}

TEST(released_leaves, recoded_collections_open_in_any_class) {
    expect_recoded_files<text_collection>();
    expect_recoded_files<compressed_text_collection>();
}

}  // namespace
}  // namespace dynseq::test
