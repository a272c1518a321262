#include "workloads/inputs/corpora.hpp"

#include <cstdlib>
#include <filesystem>

namespace dynseq::bench {

std::string corpus::path() const {
    namespace fs = std::filesystem;
    const char* own = std::getenv("DYNSEQ_CORPORA");
    std::error_code ignored;
    const bool is_own = own != nullptr && fs::exists(fs::path(own) / file, ignored);
    return fs::path(is_own ? own : folder) / file;
}

const std::vector<corpus>& corpora() {
    static const std::vector<corpus> all{
        {"english", "the GNU Collaborative International Dictionary of English, 40 MB",
         "dict-gcide", "/usr/share/dictd", "gcide.dict.dz"},
        {"dna", "the genome of E. coli 536 (RefSeq NC_008253), 4.9 million bases",
         "bowtie-examples", "/usr/share/doc/bowtie/examples/genomes", "NC_008253.fna.gz"},
    };
    return all;
}

}  // namespace dynseq::bench
