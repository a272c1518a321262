#include "workloads/inputs/file_formats.hpp"

#include <fmt/ranges.h>
#include <gmock/gmock.h>
#include <zlib.h>

#include <numeric>
#include <sstream>

#include "tests/support/scratch_folder.hpp"
#include "tests/workloads/specs.hpp"

namespace dynseq::bench {
namespace {

using ::testing::HasSubstr;
using namespace std::string_literals;

symbol_vector letters(const std::string& text) {
    const auto* bytes = reinterpret_cast<const unsigned char*>(text.data());
    return {bytes, bytes + text.size()};
}

class file_formats : public test::scratch_folder {
protected:
    symbol_vector read(const std::string& name, const std::string& content,
                       const overrides& values = {}) {
        return read_symbols(write(name, content), with({}, values)).copy();
    }

    std::string refusal(const std::string& name, const std::string& content,
                        const overrides& values = {}) {
        return test::complaint([&] { read(name, content, values); });
    }

    std::string gzipped(const std::string& content) {
        const std::string path = write("member", "");
        gzFile file = gzopen(path.c_str(), "wb");
        gzwrite(file, content.data(), static_cast<unsigned>(content.size()));
        gzclose(file);
        return (std::ostringstream() << std::ifstream(path).rdbuf()).str();
    }
};

TEST_F(file_formats, bytes_are_taken_exactly) {
    std::string all(256, '\0');
    std::iota(all.begin(), all.end(), '\0');
    for (const std::string& content : {all, ""s, "\xef\xbb\xbfx\r\n"s}) {
        EXPECT_EQ(read("file", content), letters(content));
    }
    EXPECT_EQ(read("file", gzipped("x"), {{"format", "bytes"}}), letters(gzipped("x")));
    EXPECT_EQ(read("a.gz", gzipped("x"), {{"compression", "none"}}), letters(gzipped("x")));
}

TEST_F(file_formats, gzip_may_have_several_members) {
    EXPECT_EQ(read("a.gz", gzipped("ab") + gzipped("") + gzipped("cd")), letters("abcd"));
    EXPECT_EQ(read("a", gzipped("ab"), {{"compression", "gzip"}}), letters("ab"));
    EXPECT_EQ(read("a.txt", gzipped("7 8"), {{"format", "integers"}}), (symbol_vector{7, 8}));
    EXPECT_EQ(read("a.gz", gzipped("\1\2"), {{"format", "uint16"}}), symbol_vector{0x201});
}

TEST_F(file_formats, broken_gzip_is_an_error_at_every_cut) {
    const std::string first = gzipped("ACGT");
    const std::string whole = first + gzipped("TTGACCA");
    for (std::size_t length = 0; length < whole.size(); ++length) {
        if (length != first.size()) {
            EXPECT_THAT(refusal("a.gz", whole.substr(0, length)), HasSubstr("gzip data")) << length;
        }
    }
    std::string damaged = whole;
    damaged[damaged.size() - 6] ^= 1;
    EXPECT_THAT(refusal("a.gz", damaged), HasSubstr("damaged"));
}

TEST_F(file_formats, a_member_may_start_anywhere_in_a_buffer) {
    const std::string first = gzipped("ACGT");
    for (std::size_t start = 65'532; start <= 65'536; ++start) {
        const std::string padded = first + std::string(start - first.size(), '\0');
        EXPECT_EQ(read("a.gz", padded + first), letters("ACGTACGT"));
        EXPECT_THAT(refusal("a.gz", padded + "\x1fjunk"), HasSubstr("other bytes follow"));
    }
}

TEST_F(file_formats, fasta_as_people_have_it) {
    const std::string plain = ">one\nACGT\nNN\n>two x\nTG\n";
    for (const std::string& content :
         {plain, ">one\r\nacgt\r\n\r\nnN\r\n>two\r\nTG"s, ">a\rACGT NN\r;note\rTG\r"s,
          gzipped(plain), "\xef\xbb\xbf" + plain, test::as_utf16(plain, true),
          test::as_utf16(plain, false)}) {
        EXPECT_EQ(read("genome.FA", content), letters("ACGTNNTG"));
    }
    EXPECT_THAT(refusal("a.fa", ">x\nAC\nG7\n"), HasSubstr("a.fa:3: '7' where FASTA has letters"));
    EXPECT_THAT(refusal("a.fa", "ACGT\n"), HasSubstr("a.fa:1: 'A' where FASTA has a '>' line"));
    EXPECT_THAT(refusal("a.fa", ">x\nAC>GT\n"), HasSubstr("a.fa:2: '>'"));
}

TEST_F(file_formats, fastq_has_its_bases_alone_and_is_whole) {
    const std::string first = "@a b\nACgt\n+a b\n@+>I\n";
    const std::string whole = first + "@empty\n\n+\n\n@wrapped\r\nNN\r\nT.\r\n+\r\n+I\r\n@@";
    const file_symbols found = read_files({{write("a.fq", whole)}}, {});
    EXPECT_EQ(found.symbols.copy(), letters("ACGTNNT."));
    EXPECT_EQ(found.record_starts, (std::vector<std::uint64_t>{0, 4, 4}));
    EXPECT_EQ(read("a.fq", whole, {{"n", 5UL}}), letters("ACGTN"));
    for (std::size_t length = 1; length + 1 < first.size(); ++length) {
        EXPECT_THAT(refusal("a.fq", first.substr(0, length)), HasSubstr("the end of the file"))
            << length;
    }
    EXPECT_THAT(refusal("a.fq", "@a\nAC\n+\nIII\n"),
                HasSubstr("a.fq:4: 'I' where FASTQ has only as many"));
    EXPECT_THAT(refusal("a.fq", ">a\nAC\n"), HasSubstr("a.fq:1: '>' where FASTQ has an '@' line"));
}

TEST_F(file_formats, remarks_and_the_marks_of_alignments) {
    EXPECT_EQ(read("a.fa", "# made today\n>a\nAc?-\n#b\n~~*.\n"), letters("AC?-~~*."));
    EXPECT_EQ(read("a.fq", "# made today\n@a\nA?\n+\n##\n"), letters("A?"));
    EXPECT_THAT(refusal("a.fa", ">a\nAC#GT\n"), HasSubstr("a.fa:2: '#'"));
    EXPECT_THAT(refusal("a.fq", "@a\nA\n+\n#\n#\n"), HasSubstr("a.fq:5: '#'"));
}

TEST_F(file_formats, digits_are_colours_only_after_one_base) {
    EXPECT_EQ(read("a.csfasta", ">a\nT.01\n23\n>b\nACGT\n>c\ng3"), letters("T.0123ACGTG3"));
    EXPECT_EQ(read("a.fq", "@a\nT30.\n+\n!<;6\n@b\nG12\n+\n<;\n@c\nT1\n+\n5"),
              letters("T30.G12T1"));
    EXPECT_THAT(refusal("a.fq", "@a\nT301\n+\n!<\n"), HasSubstr("a quality for each base"));
    for (const char* numbered : {">a\n1 acgt\n", ">a\nACGT 10\n", ">a\nA1CGT\n", ">a\nT09\n"}) {
        EXPECT_THAT(refusal("a.fa", numbered), HasSubstr("a.fa:2: ")) << numbered;
    }
}

TEST_F(file_formats, integers_between_commas_spaces_or_lines) {
    const overrides format{{"format", "integers"}};
    for (const char* content : {"5,0,4294967295", " 5\t0\r\n\r\n4294967295\n", "5; 00, 4294967295,",
                                R"("5","0","4294967295")", "5.0 0E+00 4.294967295000000000e+09"}) {
        EXPECT_EQ(read("a", content, format), (symbol_vector{5, 0, 4294967295}));
    }
    EXPECT_THAT(refusal("a", "1\n18446744073709551616", format), HasSubstr("a:2: a number above"));
    EXPECT_EQ(read("a", "18446744073709551615 5 18446744073709551614 5", format),
              (symbol_vector{2, 0, 1, 0}));
    EXPECT_THAT(refusal("a", "1.8e19", format), HasSubstr("may have lost digits"));
    for (const char* other : {"-3", "1.5", "1e-1", "1e", "e1", "1e999", "NA"}) {
        EXPECT_THAT(refusal("a", "1\n2\n"s + other, format),
                    HasSubstr("a:3: '"s + other + "' is no whole number"));
    }
    for (const char* unclear : {"17.000", R"("1,200")"}) {
        EXPECT_THAT(refusal("a", unclear, format), HasSubstr("is ambiguous")) << unclear;
    }
}

TEST_F(file_formats, an_exponent_must_not_hide_lost_digits) {
    EXPECT_EQ(read("a.csv", "1e+05\n1.25e+08\n1.700000000000000000e+01\n1.7E+01"),
              (symbol_vector{100000, 125000000, 17, 17}));
    for (const char* rounded : {"4.00638E+11", "9.7802E+11", "4.00638e+11", "1.235e+06"}) {
        EXPECT_THAT(refusal("a.csv", rounded), HasSubstr("may have lost digits")) << rounded;
    }
}

TEST_F(file_formats, a_column_is_read_as_each_program_saves_it) {
    const symbol_vector numbers{17, 1999, 3};
    for (const char* single :
         {"token\n17\n1999\n3\n", "\xef\xbb\xbf\"my id\"\r\n17\r\n1999\r\n3\r\n\r\n",
          "# id\n17\n1999\n3", "17\n1999\n3"}) {
        EXPECT_EQ(read("a.csv", single), numbers) << single;
    }
    for (const char* table :
         {",x\n0,17\n1,1999\n2,3\n", "\"\",\"x\"\n\"1\",17\n\"2\",1999\n\"3\",3\n",
          "\"x\"\n\"1\" 17\n\"2\" 1999\n\"3\" 3\n", "price;x\n0,5;17\n1,5;1999\n2;3\n",
          "a b\tx\tc\n\t17\t\n\t1999\t\n\t3\t\n", "# a x\n0 17\n1 1999\n2 3\n",
          "note,x\n\"a, \"\"b\"\"\nc\",17\n5\" disk,1999\n,3\n"}) {
        EXPECT_THAT(refusal("a.tsv", table), HasSubstr(R"(2 ("x"))")) << table;
        EXPECT_EQ(read("a", table, {{"column", 2UL}}), numbers) << table;
        EXPECT_EQ(read("a", table, {{"column", "x"s}}), numbers) << table;
    }
    for (const char* table : {",0\n0,17\n1,1999\n2,3\n", "chr1,17\nchr2,1999\nchr2,3\n"}) {
        EXPECT_EQ(read("a.csv", table, {{"column", 2UL}}), numbers) << table;
    }
    EXPECT_EQ(read("a.csv", "ID,X\n0,17\n1,1999\n2,3\n,\n,\n", {{"column", "x"s}}), numbers);
    EXPECT_THAT(refusal("a.csv", "0,17\n1,3\nSum,20", {{"column", 2UL}}), HasSubstr("a total"));
    EXPECT_EQ(read("a.csv", "0\n17\n1999\n3", {{"column", "0"s}}), numbers);
    EXPECT_THAT(refusal("a.csv", "a,b\n1,2", {{"column", "c"s}}), HasSubstr("no column c"));
    EXPECT_THAT(refusal("a.csv", "a,b\n1,2", {{"column", 0UL}}), HasSubstr("no column 0"));
    EXPECT_THAT(refusal("a.csv", "a,a\n1,2", {{"column", "a"s}}), HasSubstr("more than one"));
}

TEST_F(file_formats, a_table_is_never_taken_for_a_list) {
    const overrides all{{"column", "all"s}};
    for (const char* table :
         {"1 2\n3 4\n", "1,2\n3,4\n", "1;2\n3;4", "a\tb\n1\t2\n3\t4\n", "1, 2,\n3, 4"}) {
        EXPECT_THAT(refusal("a.csv", table), HasSubstr(R"("column")")) << table;
        EXPECT_THAT(refusal("a.csv", table, {{"n", 1UL}}), HasSubstr(R"("column")")) << table;
        EXPECT_EQ(read("a", table, all), (symbol_vector{1, 2, 3, 4})) << table;
    }
    for (const char* commas : {"17,0\n3,0\n", "17\n3\n1,999\n"}) {
        EXPECT_THAT(refusal("a.csv", commas), HasSubstr("If a comma is part of a number"));
    }
    EXPECT_EQ(read("a.csv", "1 2\n3 4\n5\n", {{"n", 3UL}}), (symbol_vector{1, 2, 3}));
    symbol_vector many(400'000);
    std::iota(many.begin(), many.end(), 0);
    EXPECT_EQ(read("a.csv", fmt::format("{}\n", fmt::join(many, ", "))), many);
}

TEST_F(file_formats, a_gap_is_refused_where_it_is) {
    EXPECT_THAT(refusal("a.csv", "id,x\n0,1\n1,\n2,\n", {{"column", "x"s}}),
                HasSubstr("a.csv:3: the cell in column 2 is empty"));
    EXPECT_THAT(refusal("a.csv", "0,1\n1,\n2,3\n", {{"column", "all"s}}),
                HasSubstr("a.csv:2: the cell"));
    EXPECT_THAT(refusal("a.csv", "0,\n1,2\n2,3\n", {{"column", "all"s}}), HasSubstr("empty cell"));
    EXPECT_THAT(refusal("a.tsv", "0\t1\n1\t\n2\t3\n"), HasSubstr("this is a table"));
    for (const char* gapped : {"x\n1\n\n2\n", "0\n1\n\n2\n", "0\n1\n\"\"\n2\n"}) {
        EXPECT_THAT(refusal("a.csv", gapped), HasSubstr("a.csv:3: the cell in column 1 is empty"));
    }
    EXPECT_THAT(refusal("a.csv", "NA\n1\n2\n"), HasSubstr("a.csv:1: 'NA'"));
}

TEST_F(file_formats, a_pointer_of_git_lfs_is_no_input) {
    for (const char* name : {"dna.200MB", "a.fa", "a.txt.gz", "a.csv"}) {
        EXPECT_THAT(
            refusal(name, "version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n"),
            HasSubstr("Git LFS"));
    }
}

TEST_F(file_formats, binary_is_little_endian_and_whole) {
    EXPECT_EQ(read("a", "\1\2\3\xff", {{"format", "uint16"}}), (symbol_vector{0x201, 0xff03}));
    EXPECT_EQ(read("a", "\1\2\3\xff", {{"format", "uint32"}}), symbol_vector{0xff030201});
    EXPECT_THAT(refusal("a", "12345", {{"format", "uint32"}}), HasSubstr("its 5 bytes"));
}

TEST_F(file_formats, n_takes_a_prefix_that_must_exist) {
    EXPECT_EQ(read("a.fa", ">x\nAC\nGT", {{"n", 3UL}}), letters("ACG"));
    EXPECT_EQ(read("a", "10 20 30", {{"format", "integers"}, {"n", 2UL}}), (symbol_vector{10, 20}));
    EXPECT_THAT(refusal("a", "abc", {{"n", 4UL}}), HasSubstr("has only 3 symbols"));
}

}  // namespace
}  // namespace dynseq::bench
