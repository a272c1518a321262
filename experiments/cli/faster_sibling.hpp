#pragma once

namespace dynseq::bench {

/// A package has a portable dynseq-bench, and builds for newer processors beside it. This turns the
/// portable one into the best that the processor can run, unless DYNSEQ_PORTABLE is set.
void become_faster_sibling(char** argv);

}  // namespace dynseq::bench
