#include <gmock/gmock.h>

#include <dynseq/dynseq.hpp>
#include <sstream>

#include "tests/support/hostile_archive.hpp"
#include "tests/support/released_contents.hpp"
#include "tests/support/scratch_folder.hpp"
#include "tests/support/string_model.hpp"

namespace dynseq::test {
namespace {

namespace fs = std::filesystem;

template <class S>
std::string saved(const S& structure) {
    std::ostringstream out;
    structure.save(out);
    return out.str();
}

template <class S>
S loaded(const std::string& bytes) {
    std::istringstream in(bytes);
    return S::load(in);
}

std::string fixture(const char* name) {
    std::ifstream file(fs::path(DYNSEQ_FIXTURES) / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

TEST(storage, strings_come_back_in_any_class) {
    for (const size_type sigma : {size_type{1}, size_type{300}, max_sigma}) {
        for (const std::size_t length : {0U, 1U, 16'384U, 20'000U}) {
            const auto content = symbol_source(sigma, text::skewed, 1).take(length);
            const auto string = loaded<compressed_string>(saved(dynamic_string(sigma, content)));
            EXPECT_EQ(string.sigma(), sigma);
            EXPECT_EQ(content_of(loaded<dynamic_string>(saved(string))), content);
        }
    }
}

// These files are as a release wrote them. They must open for ever: add to them, never replace
// them.
TEST(storage, version_1_opens) {
    EXPECT_EQ(content_of(loaded<bit_vector>(fixture("bits-1.dynseq"))),
              (std::vector<symbol_type>{1, 0, 1, 1}));
    for (const char* name : {"string-1.dynseq", "compressed-1.dynseq"}) {
        const auto string = loaded<dynamic_string>(fixture(name));
        EXPECT_EQ(content_of(string), (std::vector<symbol_type>{3, 999, 0, 3}));
        EXPECT_EQ(content_of(loaded<dynamic_string>(saved(string))), content_of(string));
    }
}

template <class Collection>
void expect_fixture_texts(const std::string& bytes) {
    auto texts = loaded<Collection>(bytes);
    EXPECT_EQ(texts.ids(), (std::vector<text_id>{0, 2, 3}));
    EXPECT_EQ(texts.extract(2, 0, 5), std::string("an\0na", 5));
    EXPECT_EQ(texts.count("an"), 3U);
    EXPECT_EQ(texts.insert("next"), 4U);
    EXPECT_TRUE(texts.check_invariants());
}

TEST(storage, collections_of_every_version_open_in_any_class) {
    using paper_collection = basic_text_collection<he_munro_string>;
    for (const char* name : {"collection-1.dynseq", "collection-2.dynseq"}) {
        expect_fixture_texts<text_collection>(fixture(name));
        expect_fixture_texts<compressed_text_collection>(
            saved(loaded<paper_collection>(fixture(name))));
        expect_fixture_texts<paper_collection>(saved(loaded<text_collection>(fixture(name))));
    }
    EXPECT_EQ(loaded<text_collection>(saved(text_collection(7))).sample_rate(), 7U);
}

TEST(storage, a_released_collection_with_many_samples_opens) {
    const auto texts = loaded<compressed_text_collection>(fixture("collection-1-samples.dynseq"));
    ASSERT_EQ(texts.size(), 20U);
    for (const text_id id : texts.ids()) {  // every third was erased
        std::string expected;
        for (unsigned at = 0; at < id; ++at) {
            expected += static_cast<char>(at * at * id % 7 * 40);
        }
        EXPECT_EQ(texts.extract(id, 0, id), expected);
        EXPECT_THAT(texts.locate(expected.substr(id / 2)),
                    ::testing::Contains(text_match{id, id / 2}));
    }
}

TEST(storage, every_truncation_and_every_flipped_bit_is_an_error) {
    for (const char* name : {"collection-1.dynseq", "collection-2.dynseq"}) {
        const std::string whole = fixture(name);
        ASSERT_FALSE(whole.empty());
        for (std::size_t at = 0; at < whole.size(); ++at) {
            EXPECT_THROW((void)loaded<text_collection>(whole.substr(0, at)), storage_error);
            std::string damaged = whole;
            damaged[at] = static_cast<char>(damaged[at] ^ 1 << at % 8);
            std::istringstream in(damaged);
            EXPECT_THROW((void)text_collection::load(in, trusted_file), storage_error);
        }
    }
}

TEST(storage, a_file_with_right_checksums_and_wrong_content_is_refused_or_sound) {
    std::mt19937_64 random(1);
    for (const char* name : {"collection-1.dynseq", "collection-2.dynseq", "string-1.dynseq"}) {
        int accepted = 0;
        for (int round = 0; round < 3000; ++round) {
            std::string bytes = fixture(name);
            bytes[random() % (bytes.size() / 8) * 8 + random() % (round % 2 == 0 ? 1 : 8)] =
                static_cast<char>(random() % 40);
            accepted += use_hostile_archive(bytes);
        }
        EXPECT_GT(accepted, 100);
        EXPECT_LT(accepted, 2500);
    }
}

/// Leaves with and without tokens of either size, several codings, and buckets.
compressed_string string_of_every_form() {
    std::vector<symbol_type> content = symbol_source(5, text::uniform, 1).take(1500);
    std::mt19937_64 random(1);
    for (const auto& [first, change] : {std::pair{16U, 9U}, {32U, 400U}}) {
        for (unsigned at = 0, c = 0; at < 2500; ++at) {
            c = random() % change == 0 ? c ^ 1 : c;
            content.push_back(first + (first == 16 && random() % 8 == 0 ? 2 + c : c));
        }
    }
    std::ranges::copy(symbol_source(16, text::uniform, 1).take(200), std::back_inserter(content));
    content.insert(content.end(), {300, 999, 301});
    compressed_string string(1000, content);
    string.insert_run(4000, 60, size_type{1} << 40);
    return string;
}

TEST(storage, version_2_opens) {
    auto string = loaded<compressed_string>(fixture("compressed-2.dynseq"));
    EXPECT_TRUE(string.check_invariants());
    EXPECT_EQ(string.rank(string.size(), 60), size_type{1} << 40);
    auto expected = string_of_every_form();
    for (compressed_string* each : {&string, &expected}) {
        each->erase_range(4000, size_type{1} << 40);
    }
    EXPECT_EQ(string, expected);
    EXPECT_EQ(loaded<dynamic_string>(saved(string)), expected);
}

TEST(storage, version_4_opens) {
    const std::vector<symbol_type> content = symbols_of_format_4();
    const std::string text(content.end() - 2000, content.end());
    EXPECT_EQ(content_of(loaded<compressed_string>(fixture("all-4.dynseq"))), content);
    std::istringstream in(fixture("all-4.dynseq"));
    EXPECT_EQ(content_of(dynamic_string::load(in)), content);
    EXPECT_EQ(text_collection::load(in).extract(0, 0, 2000), text);
    EXPECT_EQ(repetitive_text_collection::load(in).extract(0, 900, 40), text.substr(900, 40));
}

TEST(storage, a_file_is_about_as_large_as_its_string) {
    std::vector<symbol_type> content = symbol_source(2, text::uniform, 1).take(100'000);
    std::ranges::replace(content, 1U, ~0U);
    const dynamic_string string(max_sigma, content);
    EXPECT_LT(saved(string).size(), string.size_in_bytes());
    EXPECT_EQ(loaded<dynamic_string>(saved(string)), string);
}

TEST(storage, wrong_leaves_with_right_checksums_are_refused_or_sound) {
    for (const std::string& whole :
         {saved(string_of_every_form()), fixture("compressed-2.dynseq"),
          saved(dynamic_string(64, symbol_source(7, text::skewed, 1).take(700)))}) {
        int accepted = 0;
        for (std::size_t at = 0; at < whole.size(); ++at) {
            for (const int change : {1, 8, 128}) {
                std::string bytes = whole;
                bytes[at] = static_cast<char>(bytes[at] ^ change);
                accepted += use_hostile_archive(bytes);
            }
        }
        EXPECT_GT(accepted, 100);
        EXPECT_LT(accepted, 2 * std::ssize(whole));
    }
}

TEST(storage, a_stream_that_did_not_open_is_named_as_the_cause) {
    const auto says_so = ::testing::ThrowsMessage<storage_error>(::testing::HasSubstr("opened?"));
    std::ofstream out("/no/such/folder/file");
    std::ifstream in("/no/such/folder/file");
    EXPECT_THAT([&] { bit_vector().save(out); }, says_so);
    EXPECT_THAT([&] { (void)text_collection::load(in); }, says_so);
}

TEST(storage, the_wrong_kind_is_an_error) {
    EXPECT_THROW((void)loaded<bit_vector>(fixture("string-1.dynseq")), storage_error);
    EXPECT_THROW((void)loaded<text_collection>(fixture("string-1.dynseq")), storage_error);
    EXPECT_THROW((void)loaded<dynamic_string>("plain text, and no archive"), storage_error);
}

class stored_file : public scratch_folder {};

TEST_F(stored_file, is_replaced_whole_or_not_at_all) {
    const fs::path path = write("kept", "");
    fs::permissions(path, fs::perms::owner_all);
    fs::create_symlink(path, path.parent_path() / "link");
    bit_vector{1, 0}.save(path.parent_path() / "link");
    EXPECT_EQ(fs::status(path).permissions(), fs::perms::owner_all);
    EXPECT_EQ(bit_vector::load(path).size(), 2U);
    EXPECT_THROW(bit_vector().save(path / "below a file"), storage_error);
    EXPECT_THROW((void)bit_vector::load(path.parent_path()), storage_error);
    fs::create_directories(path.parent_path() / "folder" / "inside");
    EXPECT_THROW(bit_vector().save(path.parent_path() / "folder"), storage_error);
    EXPECT_EQ(std::distance(fs::directory_iterator(path.parent_path()), {}), 3);
    std::ofstream full("/dev/full", std::ios::binary);
    EXPECT_THROW(bit_vector().save(full), storage_error);
}

}  // namespace
}  // namespace dynseq::test
