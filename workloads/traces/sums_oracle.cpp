#include "workloads/traces/sums_oracle.hpp"

#include <algorithm>
#include <cmath>

namespace dynseq::bench {

sums_oracle::sums_oracle(std::span<const std::uint32_t> values, std::size_t d,
                         std::uint64_t longest)
    : d_(d),
      chunk_length_(static_cast<std::size_t>(std::sqrt(static_cast<double>(longest))) + 4),
      size_(values.size() / d) {
    do {
        const std::size_t taken = std::min(values.size(), chunk_length_ * d);
        chunks_.push_back(make_chunk(values.first(taken)));
        values = values.subspan(taken);
    } while (!values.empty());
}

std::uint32_t sums_oracle::access(std::size_t j, std::uint64_t i) const {
    const chunk& where = chunks_[locate(i)];
    return where.values[i * d_ + j];
}

std::uint64_t sums_oracle::sum(std::size_t j, std::uint64_t i) const {
    const std::size_t index = locate(i);
    std::uint64_t total = 0;
    for (std::size_t before = 0; before < index; ++before) {
        total += chunks_[before].sums[j];
    }
    for (std::uint64_t at = 0; at < i; ++at) {
        total += chunks_[index].values[at * d_ + j];
    }
    return total;
}

std::uint64_t sums_oracle::search(std::size_t j, std::uint64_t x) const {
    std::uint64_t start = 0;
    auto where = chunks_.begin();
    for (; where->sums[j] < x; ++where) {
        x -= where->sums[j];
        start += where->length;
    }
    std::uint64_t i = 0;
    for (; where->values[i * d_ + j] < x; ++i) {
        x -= where->values[i * d_ + j];
    }
    return start + i;
}

std::optional<std::uint64_t> sums_oracle::next_zeros(std::uint64_t i) const {
    for (const std::uint64_t from : {i, std::uint64_t{0}}) {
        std::uint64_t start = 0;
        for (const chunk& each : chunks_) {
            for (std::uint64_t at = std::max(from, start);
                 each.zeros > 0 && at < start + each.length; ++at) {
                if (is_zero(each, at - start)) {
                    return at;
                }
            }
            start += each.length;
        }
    }
    return std::nullopt;
}

void sums_oracle::set(std::size_t j, std::uint64_t i, std::uint32_t value) {
    chunk& where = chunks_[locate(i)];
    where.zeros -= is_zero(where, i) ? 1U : 0U;
    where.sums[j] = where.sums[j] - where.values[i * d_ + j] + value;
    where.values[i * d_ + j] = value;
    where.zeros += is_zero(where, i) ? 1U : 0U;
}

void sums_oracle::insert(std::uint64_t i) {
    const auto where = chunks_.begin() + static_cast<std::ptrdiff_t>(locate(i));
    where->values.insert(where->values.begin() + static_cast<std::ptrdiff_t>(i * d_), d_, 0);
    ++where->length;
    ++where->zeros;
    ++size_;
    if (where->length >= 2 * chunk_length_) {
        const std::vector<std::uint32_t> values = std::move(where->values);
        *where = make_chunk(std::span(values).subspan(chunk_length_ * d_));
        chunks_.insert(where, make_chunk(std::span(values).first(chunk_length_ * d_)));
    }
}

void sums_oracle::erase(std::uint64_t i) {
    chunk& where = chunks_[locate(i)];
    const auto first = where.values.begin() + static_cast<std::ptrdiff_t>(i * d_);
    where.values.erase(first, first + static_cast<std::ptrdiff_t>(d_));
    --where.length;
    --where.zeros;
    --size_;
}

std::vector<std::uint32_t> sums_oracle::content() const {
    std::vector<std::uint32_t> values;
    values.reserve(size_ * d_);
    for (const chunk& each : chunks_) {
        values.insert(values.end(), each.values.begin(), each.values.end());
    }
    return values;
}

sums_oracle::chunk sums_oracle::make_chunk(std::span<const std::uint32_t> values) const {
    chunk made{{values.begin(), values.end()}, std::vector<std::uint64_t>(d_), values.size() / d_};
    for (std::uint64_t i = 0; i < made.length; ++i) {
        made.zeros += is_zero(made, i) ? 1U : 0U;
        for (std::size_t j = 0; j < d_; ++j) {
            made.sums[j] += values[i * d_ + j];
        }
    }
    return made;
}

bool sums_oracle::is_zero(const chunk& where, std::uint64_t i) const {
    return std::ranges::max(std::span(where.values).subspan(i * d_, d_)) == 0;
}

std::size_t sums_oracle::locate(std::uint64_t& i) const {
    std::size_t index = 0;
    for (; index + 1 < chunks_.size() && i >= chunks_[index].length; ++index) {
        i -= chunks_[index].length;
    }
    return index;
}

}  // namespace dynseq::bench
