// Real texts that a suite can name without a path.
#pragma once

#include <string>
#include <vector>

namespace dynseq::bench {

struct corpus {
    std::string name;
    std::string description;
    std::string package;  // Debian's
    std::string folder;   // where the package puts the file
    std::string file;

    /// In the folder $DYNSEQ_CORPORA if the file is there, else where the package puts it.
    [[nodiscard]] std::string path() const;
};

const std::vector<corpus>& corpora();

}  // namespace dynseq::bench
