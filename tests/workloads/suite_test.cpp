#include <gmock/gmock.h>

#include "tests/support/scratch_folder.hpp"
#include "workloads/suite/suite_file.hpp"

namespace dynseq::bench {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const std::string plain_input = R"({"generator": "zipf", "n": 1000000, "sigma": 1048576})";
const std::string plain_workload = R"({"mix": {"rank": 1}})";

std::string suite_text(const std::string& input = plain_input,
                       const std::string& workload = plain_workload, const std::string& more = "") {
    return "{\"structures\": [\"tuned\"],\n\"inputs\": [" + input + "],\n\"workloads\": [" +
           workload + "]\n" + more + "}";
}

class suites : public test::scratch_folder {
protected:
    suite read(const std::string& text) {
        return read_suite_file(write("s.json", text)).parts.at(0);
    }

    std::string refusal(const std::string& text) {
        return test::complaint([&] { read(text); });
    }
};

TEST_F(suites, lists_are_sweeps_and_show_in_names) {
    const suite found = read(suite_text(
        R"({"generator": "zipf", "n": [1, 2], "sigma": 4, "exponent": [0.5, 2]},
           {"name": "mine", "generator": "runs", "n": 5, "sigma": 4, "mean_run": 3, "bwt": [false, true]})",
        R"({"mix": {"insert": [1, 4], "rank": 1}},
           {"name": "w", "mix": {"erase": [1, 2]}, "operations": 5},
           {"kind": "grow", "positions": ["front", "back"]})"));
    EXPECT_EQ(found.name, "s");
    EXPECT_THAT(names_of(found.inputs),
                ElementsAre("zipf(exponent=0.5)", "zipf(exponent=2)", "zipf(exponent=0.5)",
                            "zipf(exponent=2)", "mine(bwt=false)", "mine(bwt)"));
    EXPECT_EQ(found.inputs[2].values.integer("n"), 2U);
    EXPECT_THAT(names_of(found.workloads),
                ElementsAre("rank+insert", "rank:1+insert:4", "w(erase=1)", "w(erase=2)",
                            "grow(positions=front)", "grow(positions=back)"));
}

TEST_F(suites, are_read_as_people_write_them) {
    const std::string expected = read(suite_text()).inputs[0].values.identity();
    for (const std::string& text :
         {"\xef\xbb\xbf" + suite_text(), test::as_utf16(suite_text(), true),
          test::as_utf16(suite_text(), false), "// a \" note\r\n/* , */" + suite_text() + "\r\n",
          suite_text(R"({"generator": "zipf", "n": 1e6, "sigma": "2^20", /* last */ },)"),
          suite_text(R"({"generator": "zipf", "n": "1e6", "sigma": 1048576.0, "exponent": 1})")}) {
        EXPECT_EQ(read(text).inputs[0].values.identity(), expected);
    }
    EXPECT_EQ(read(suite_text(plain_input, plain_workload, R"(, "name": "a,]\",}")")).name,
              "a,]\",}");
}

TEST_F(suites, utf16_names_become_utf8) {
    std::string text =
        test::as_utf16(suite_text(plain_input, plain_workload, R"(,"name":"####")"), true);
    text.replace(text.find('#'), 8, "\xe9\x00\xac\x20\x3d\xd8\x00\xde", 8);
    EXPECT_EQ(read(text).name, "\u00e9\u20ac\U0001F600");
}

TEST_F(suites, files_are_relative_to_the_suite) {
    const std::string path = write("text.txt", "abc");
    EXPECT_EQ(read(suite_text(R"({"file": "text.txt"})")).inputs[0].files.paths.at(0), path);
}

TEST_F(suites, mistakes_name_the_file_the_place_and_the_remedy) {
    const auto input = [&](const std::string& text) { return refusal(suite_text(text)); };
    const auto workload = [&](const std::string& text) {
        return refusal(suite_text(plain_input, text));
    };
    const auto top = [&](const std::string& text) {
        return refusal(suite_text(plain_input, plain_workload, text));
    };
    EXPECT_THAT(
        input(R"({"generator": "zipf", "n": 1, "sigam": 4})"),
        HasSubstr(R"(s.json:2: inputs[0].sigam: unknown key "sigam". Did you mean "sigma"?)"));
    EXPECT_THAT(input(R"({"generater": "zipf"})"), HasSubstr(R"(Did you mean "generator"?)"));
    EXPECT_THAT(input(R"({"generator": "Zipf"})"), HasSubstr(R"(Did you mean "zipf"?)"));
    EXPECT_THAT(input(R"({"generator": "zipf", "n": 1})"), HasSubstr(R"("sigma" is missing)"));
    EXPECT_THAT(
        input("{\"generator\": \"zipf\", \"n\": 1, \"sigma\": [4,\n0\n]}"),
        HasSubstr("s.json:3: inputs[0].sigma[1]: expected an integer from 1 to 4294967296"));
    for (const std::string n : {"-1", "1.5", "\"2^64\"", "\"1.000\"", "1e30", "null", "true"}) {
        EXPECT_THAT(input(R"({"generator": "bits", "n": )" + n + "}"),
                    HasSubstr("expected an integer"));
    }
    EXPECT_THAT(input(R"({"generator": "bits", "n": []})"), HasSubstr("the list is empty"));
    EXPECT_THAT(input(R"({"file": "gone"})"), HasSubstr("inputs[0].file: there is no file"));
    EXPECT_THAT(input(R"({"file": "a", "corpus": "dna"})"), HasSubstr("exactly one of"));
    EXPECT_THAT(input("7"), HasSubstr("inputs[0]: expected an object"));
    EXPECT_THAT(workload(R"({"mix": {"delete": 1}})"),
                AllOf(HasSubstr("s.json:3: workloads[0].mix.delete"), HasSubstr("erase")));
    EXPECT_THAT(workload(R"({"mix": {"rank": 0}})"), HasSubstr("every weight is 0"));
    EXPECT_THAT(workload(R"({"kind": "build", "operations": 5})"), HasSubstr("unknown key"));
    EXPECT_THAT(workload(plain_workload + "," + plain_workload), HasSubstr("a second workload"));
    EXPECT_THAT(top(R"(, "repetitions": [1, 2])"),
                HasSubstr("s.json:4: repetitions: expected an integer"));
    EXPECT_THAT(top(R"(, "seed": [1, 1])"), HasSubstr("this seed is listed twice"));
    EXPECT_THAT(top(R"(, "replays": 2)"), HasSubstr("from 3 to"));
    EXPECT_THAT(top(R"(, "measure": ["tim"])"), HasSubstr(R"(Did you mean "time"?)"));
    EXPECT_THAT(top(R"(, "inputs": [])"), HasSubstr(R"("inputs" is given twice, first on line 2)"));
    EXPECT_THAT(top("oops"), AllOf(HasSubstr("s.json"), HasSubstr("line 4")));
    EXPECT_THAT(refusal(""), HasSubstr("the file is empty"));
    EXPECT_THAT(refusal("{}"), HasSubstr("is no suite"));
    EXPECT_THAT(refusal(R"({"workloads": "rank"})"), HasSubstr(R"("inputs" is missing)"));
}

TEST_F(suites, have_limits) {
    EXPECT_THAT(refusal(std::string(100'000, '[')), HasSubstr("levels of nesting"));
    EXPECT_THAT(refusal(std::string(2'000'000, ' ')), HasSubstr("bytes at most"));
    std::string list = "[1";
    for (int value = 2; value <= 400; ++value) {
        list += "," + std::to_string(value);
    }
    EXPECT_THAT(refusal(suite_text(R"({"generator": "zipf", "n": )" + list + R"(], "sigma": )" +
                                   list + "]}")),
                HasSubstr("more than 100000 cells"));
}

}  // namespace
}  // namespace dynseq::bench
