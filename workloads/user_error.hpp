#pragma once

#include <stdexcept>

namespace dynseq::bench {

/// Something that the user can mend. The message names the cause and the remedy; the exit status
/// is 2.
class user_error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace dynseq::bench
