// The collection with samples at the runs against plain search, and its lists against a vector.
#include <gmock/gmock.h>

#include "tests/support/failing_allocator.hpp"
#include "tests/support/hostile_archive.hpp"
#include "tests/support/text_model.hpp"
#include "tests/support/tiny_tuning.hpp"

namespace dynseq::test {
namespace {

using tiny_repetitive_collection = basic_text_collection<tiny_string, run_sampling<8>>;
static_assert(text_index<repetitive_text_collection>);

/// A new, equal, edited, empty or periodic text.
std::string next_version(std::mt19937_64& random, const plain_texts& plain, std::size_t longest) {
    std::string text;
    const auto kind = random() % 8;
    if (kind < 4 && !plain.empty()) {
        text =
            std::next(plain.begin(), static_cast<std::ptrdiff_t>(random() % plain.size()))->second;
        for (auto edits = kind; edits > 0; --edits) {
            text.replace(random() % (text.size() + 1), random() % 4, some_bytes(random, 3));
        }
    } else if (kind == 4) {
        const std::string period = some_bytes(random, 3);
        for (auto count = random() % longest; count > 0; --count) {
            text += period;
        }
    } else if (kind == 5) {
        text.resize(random() % longest);
        std::ranges::generate(text, [&] { return static_cast<char>(random()); });
    } else if (kind == 6) {
        text = some_bytes(random, longest);
    }
    return text;
}

template <class Collection>
void run_versions(unsigned seed, int rounds, std::size_t longest) {
    std::mt19937_64 random(seed);
    Collection texts;
    plain_texts plain;
    for (int round = 0; round < rounds && !::testing::Test::HasFailure(); ++round) {
        if (plain.empty() || random() % 10 < (round % 100 < 35 ? 8U : 3U)) {
            const std::string text = next_version(random, plain, longest);
            if (round % 7 == 0) {
                for (const text_id id : texts.insert_all({text, text})) {
                    plain[id] = text;
                }
            } else {
                plain[texts.insert(text)] = text;
            }
        } else {
            const text_id id = texts.ids()[random() % plain.size()];
            texts.erase(id);
            plain.erase(id);
        }
        if (round % 50 == 20) {
            std::stringstream file;
            Collection(texts).save(file);
            texts =
                round % 100 == 20 ? Collection::load(file) : Collection::load(file, trusted_file);
            expect_sorted_transform(texts, plain);
        }
        expect_equal(texts, plain, random);
    }
}

TEST(repetitive, agrees_with_plain_search) {
    run_versions<tiny_repetitive_collection>(1, 1500, 4);
    run_versions<tiny_repetitive_collection>(2, 700, 40);
    run_versions<repetitive_text_collection>(3, 100, 400);
}

TEST(repetitive, without_memory_an_update_changes_nothing) {
    std::mt19937_64 random(1);
    tiny_repetitive_collection texts;
    plain_texts plain;
    const auto failures_of = [&](auto update) {
        return count_failures(update, [&] { expect_equal(texts, plain, random); });
    };
    int in_inserts = 0;
    for (text_id id = 0; id < 15; id += 3) {
        const std::string first = next_version(random, plain, 20);
        in_inserts += failures_of([&] { texts.insert(first); });
        plain[id] = first;
        const std::string second = next_version(random, plain, 20);
        in_inserts += failures_of([&] { texts.insert_all({second, first}); });
        plain.insert({{id + 1, second}, {id + 2, first}});
    }
    EXPECT_GT(failures_of([&] { texts = tiny_repetitive_collection(texts); }), 20);
    int in_erases = 0;
    while (!plain.empty()) {
        const text_id id = texts.ids()[random() % plain.size()];
        in_erases += failures_of([&] { texts.erase(id); });
        plain.erase(id);
        expect_equal(texts, plain, random);
    }
    EXPECT_GT(in_inserts, 100);
    EXPECT_GT(in_erases, 50);
}

TEST(repetitive, extracts_from_samples_within_long_texts) {
    std::mt19937_64 random(1);
    std::string text(5000, 'a');
    std::ranges::generate(text, [&] { return static_cast<char>('a' + random() % 4); });
    repetitive_text_collection texts;
    texts.insert_all({text, text.substr(700), text});
    texts.erase(0);
    const std::string added = text.substr(3000);
    EXPECT_GT(count_failures([&] { texts.insert(added); }, [] {}), 10);
    std::stringstream file;
    texts.save(file);
    const auto path = std::filesystem::path(DYNSEQ_FIXTURES) / "repetitive-3-long.dynseq";
    for (const auto& each : {texts, repetitive_text_collection::load(file),
                             repetitive_text_collection::load(path, trusted_file)}) {
        EXPECT_TRUE(each.check_invariants());
        for (size_type offset = 0; offset + 40 <= text.size(); offset += 123) {
            ASSERT_EQ(each.extract(2, offset, 40), text.substr(offset, 40));
        }
    }
}

TEST(repetitive, answers_while_it_reads_a_range_and_forgets_one_that_throws) {
    repetitive_text_collection texts;
    texts.insert("banana");
    const auto failing =
        std::views::iota(0U, 9U) | std::views::transform([&](text_id id) {
            EXPECT_THAT(texts.locate("nan"), ::testing::Contains(text_match{id, 2}));
            return id < 8 ? "banana" : throw std::runtime_error("unreadable");
        });
    EXPECT_THROW(texts.insert_all(failing), std::runtime_error);
    EXPECT_EQ(texts.insert("next"), 1U);
    EXPECT_EQ(texts.count("nan"), 1U);
    EXPECT_TRUE(texts.check_invariants());
}

TEST(repetitive, is_a_value_and_accounts_for_its_memory) {
    const std::int64_t before = live_bytes();
    repetitive_text_collection texts;
    const size_type at_first = texts.size_in_bytes();
    for (int text = 0; text < 500; ++text) {
        texts.insert(std::to_string(text));
    }
    EXPECT_EQ(texts.size_in_bytes() - at_first, live_bytes() - before);
    repetitive_text_collection copy = texts;
    std::ranges::for_each(texts.ids(), [&](text_id id) { texts.erase(id); });
    EXPECT_EQ(texts.size_in_bytes(), at_first);
    EXPECT_THROW(texts.erase(0), std::out_of_range);
    texts = std::move(copy);
    EXPECT_EQ(texts.locate("499"), (std::vector<text_match>{{499, 0}}));
    // NOLINTBEGIN(bugprone-use-after-move): a moved-from collection is empty and usable.
    EXPECT_TRUE(copy.locate("").empty());
    std::istringstream text("abc");
    EXPECT_EQ(copy.extract(copy.insert(text), 1, 2), "bc");
    EXPECT_TRUE(copy.check_invariants());
    // NOLINTEND(bugprone-use-after-move)
}

TEST(repetitive, its_files_open_and_are_refused_if_wrong) {
    const auto path = std::filesystem::path(DYNSEQ_FIXTURES) / "repetitive-3.dynseq";
    const auto texts = repetitive_text_collection::load(path);
    EXPECT_EQ(texts.ids(), (std::vector<text_id>{0, 2, 3}));
    EXPECT_THAT(texts.locate("na"), ::testing::UnorderedElementsAre(
                                        text_match{0, 2}, text_match{0, 4}, text_match{2, 3}));
    EXPECT_THAT([&] { (void)text_collection::load(path); },
                ::testing::ThrowsMessage<storage_error>(::testing::HasSubstr("but a repetitive")));
    std::ostringstream file;
    texts.save(file);
    const std::string whole = file.str();
    int accepted = 0;
    for (std::size_t at = 0; at < whole.size(); ++at) {
        std::istringstream cut(whole.substr(0, at));
        EXPECT_THROW((void)repetitive_text_collection::load(cut), storage_error);
        std::string bytes = whole;
        bytes[at] = static_cast<char>(bytes[at] ^ 1 << at % 3);
        accepted += use_hostile_archive(bytes);
    }
    EXPECT_GT(accepted, 10);
    EXPECT_LT(accepted, std::ssize(whole) / 2);
}

TEST(interval_list, agrees_with_a_vector_at_every_width) {
    std::mt19937_64 random(1);
    const auto some = [&](unsigned bits) { return random() >> (63 - random() % bits); };
    detail::interval_list<8> list;
    std::vector<detail::interval> kept;
    for (int round = 0; round < 300; ++round) {
        auto plain = kept;
        const unsigned bits = 1 + static_cast<unsigned>(round) / 6;
        for (int change = 0; change < 12; ++change) {
            const detail::interval added{1 + some(bits), {some(bits + 14), some(bits)}};
            if (plain.size() < 2) {
                list.push_back(plain.emplace_back(added));
                continue;
            }
            const auto chosen = plain.begin() + 1 + static_cast<int>(random() % (plain.size() - 1));
            size_type start = 0;
            std::for_each(plain.begin(), chosen, [&](const auto& each) { start += each.length; });
            const auto at = list.find(start + random() % chosen->length);
            ASSERT_EQ(std::tie(at.start, at.length, at.values),
                      std::tie(start, chosen->length, chosen->values));
            if (random() % 4 < (round % 100 < 50 ? 1U : 3U)) {
                list.join(at);
                chosen[-1].length += chosen->length;
                plain.erase(chosen);
            } else {
                list.replace(at, {added, at});
                plain.insert(chosen, added);
            }
        }
        round % 3 == 0 ? list.drop_draft() : (list.keep_draft(), void(kept = plain));
        list.check();
        std::size_t index = 0;
        list.for_each([&](const detail::interval& each) {
            EXPECT_TRUE(each.length == kept.at(index).length && each.values == kept[index].values);
            ++index;
        });
        ASSERT_EQ(index, kept.size());
    }
}

}  // namespace
}  // namespace dynseq::test
