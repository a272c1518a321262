#include "workloads/inputs/corpora.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace dynseq::bench {
namespace {

std::string corpus_file(const corpus& whole, const std::string& file) {
    namespace fs = std::filesystem;
    std::error_code ignored;
    if (const char* user_folder = std::getenv("DYNSEQ_CORPORA");
        user_folder != nullptr && fs::exists(fs::path(user_folder) / file, ignored)) {
        return fs::path(user_folder) / file;
    }
    // Another release of the package may put it elsewhere. This is the list that `dpkg -L` prints.
    std::ifstream listing("/var/lib/dpkg/info/" + whole.package + ".list");
    for (std::string line; std::getline(listing, line);) {
        if (line.ends_with("/" + file) && fs::exists(line, ignored)) {
            return line;
        }
    }
    return fs::path(whole.folder) / file;
}

}  // namespace

std::vector<std::string> corpus::paths() const {
    std::vector<std::string> all = files;
    for (std::string& file : all) {
        file = corpus_file(*this, file);
    }
    return all;
}

const std::vector<corpus>& corpora() {
    static const std::vector<corpus> all{
        {"english",
         "the GNU Collaborative International Dictionary of English, 40 MB",
         "dict-gcide",
         "/usr/share/dictd",
         {"gcide.dict.dz"}},
        {"dna",
         "the genome of E. coli 536 (RefSeq NC_008253), 4.9 million bases",
         "bowtie-examples",
         "/usr/share/doc/bowtie/examples/genomes",
         {"NC_008253.fna.gz"}},
        {"rrna",
         "16S ribosomal RNA genes of the Broad Institute's gold set, 7.6 million bases",
         "microbiomeutil-data",
         "/usr/share/microbiomeutil-data/RESOURCES",
         {"rRNA16S.gold.fasta"}},
        {"rrna-aligned",
         "the same genes aligned, with their gaps, 40 million symbols",
         "microbiomeutil-data",
         "/usr/share/microbiomeutil-data/RESOURCES",
         {"rRNA16S.gold.NAST_ALIGNED.fasta"}},
        {"reads",
         "100,000 reads of 72 bases, from the sequencing run SRR059298",
         "gasic-examples",
         "/usr/share/doc/gasic/examples/reads",
         {"SRR059298_subset.fastq.gz"}},
        {"genomes",
         "five strains of Staphylococcus aureus, 14.2 million bases",
         "ragout-examples",
         "/usr/share/doc/ragout/examples/S.Aureus/references",
         {"COL.fasta.gz", "JKD6008.fasta.gz", "N315.fasta.gz", "RF122.fasta.gz",
          "USA300_FPR3757.fasta.gz"}},
    };
    return all;
}

}  // namespace dynseq::bench
