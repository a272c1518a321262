// The code of dynamic_string and bit_vector, for programs that define DYNSEQ_COMPILED.
#include <dynseq/tuned/bit_vector.hpp>

template class dynseq::detail::wavelet_tree<dynseq::default_tuning<>>;
template class dynseq::detail::wavelet_tree<dynseq::default_tuning<>, 1>;
template class dynseq::detail::leaf_records<dynseq::default_tuning<>>;
