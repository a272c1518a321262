// Indexes the files that it is given, and then searches them for each line of standard input.
//
//     echo "needle" | search_files a.txt b.txt
#include <algorithm>
#include <dynseq/dynseq.hpp>
#include <fstream>
#include <iostream>

namespace {

void show_matches(const dynseq::compressed_text_collection& texts, const std::string& pattern,
                  char** names) {
    auto matches = texts.locate(pattern);
    std::ranges::sort(matches);
    std::cout << matches.size() << " matches\n";
    for (const auto& [id, offset] : matches) {
        const std::string context =
            texts.extract(id, offset, std::min<dynseq::size_type>(60, texts.length(id) - offset));
        std::cout << names[id] << ':' << offset << ": " << context.substr(0, context.find('\n'))
                  << '\n';
    }
}

}  // namespace

int main(int argc, char** argv) {
    if (argc < 2) {
        std::cerr << "Usage: search_files FILE...   with one pattern per line on standard input\n";
        return 2;
    }
    char** const names = argv + 1;  // ids count from 0, in the order of insertion
    int next = 0;
    try {
        dynseq::compressed_text_collection texts;
        for (; next < argc - 1; ++next) {
            std::ifstream file(names[next], std::ios::binary);
            texts.insert(file);
        }
        std::cerr << texts.total_length() << " bytes indexed in " << texts.size_in_bytes() << '\n';
        for (std::string pattern; std::getline(std::cin, pattern);) {
            if (!pattern.empty()) {
                show_matches(texts, pattern, names);
            }
        }
    } catch (const std::exception& error) {
        std::cerr << (next < argc - 1 ? names[next] : argv[0]) << ": " << error.what() << '\n';
        return 2;
    }
}
