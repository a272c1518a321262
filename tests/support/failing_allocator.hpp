// Replaces operator new in the test program, to count what is live and to fail on demand.
#pragma once

#include <cstdint>
#include <new>

namespace dynseq::test {

/// Bytes that operator new has handed out and not got back.
std::int64_t live_bytes();

/// The most that were live since the last call.
std::int64_t take_peak_bytes();

/// While it lives, every allocation after the first `successes` throws std::bad_alloc.
class allocation_failure {
public:
    explicit allocation_failure(std::int64_t successes);
    allocation_failure(const allocation_failure&) = delete;
    allocation_failure& operator=(const allocation_failure&) = delete;
    allocation_failure(allocation_failure&&) = delete;
    allocation_failure& operator=(allocation_failure&&) = delete;
    ~allocation_failure();
};

/// Retries an update, with one more allocation allowed each time, until it succeeds. Returns the
/// number of failures.
template <class Update, class Check>
int count_failures(Update update, Check after_each_failure) {
    for (int successes = 0;; ++successes) {
        try {
            const allocation_failure failure(successes);
            update();
            return successes;
        } catch (const std::bad_alloc&) {
            after_each_failure();
        }
    }
}

}  // namespace dynseq::test
