#include "workloads/traces/positions.hpp"

#include <algorithm>
#include <cmath>

namespace dynseq::bench {
namespace {

/// In the order of operation_picker::pattern.
std::vector<std::string> pattern_names() {
    return {"uniform", "sequential", "front", "back", "hotspot", "same-spot", "sawtooth", "cursor"};
}

std::ptrdiff_t pattern_index(const std::string& name) {
    const auto names = pattern_names();
    return std::ranges::find(names, name) - names.begin();
}

std::uint64_t scaled(std::uint64_t count, double share) {
    return static_cast<std::uint64_t>(static_cast<double>(count) * share);
}

}  // namespace

parameter_list position_parameters() {
    return {
        parameter::choice("positions", "uniform", pattern_names(), "where the operations fall"),
        parameter::real("hot_share", 0.9, 0, 1, "the share of the operations inside the hotspot"),
        parameter::real("hot_width", 0.01, 0, 1, "the hotspot's width, as a share of the length"),
        parameter::integer("amplitude", 16384, 1, 1 << 30,
                           "the height of the sawtooth's tallest tooth"),
        parameter::real("jump_share", 0.1, 0, 1,
                        "the share of the operations before which the cursor jumps"),
    };
}

operation_picker::operation_picker(const workload_spec& workload, std::uint64_t length,
                                   random_source& random)
    : random_(random),
      pattern_(static_cast<pattern>(pattern_index(workload.values.text("positions")))),
      hot_share_(workload.values.real("hot_share")),
      hot_width_(workload.values.real("hot_width")),
      jump_share_(workload.values.real("jump_share")),
      hot_place_(random.unit()),
      start_length_(length),
      insert_weight_(workload.weight(op::insert)),
      erase_weight_(workload.weight(op::erase)),
      amplitude_(std::min(workload.values.integer("amplitude"),
                          std::max(workload.leeway(length).value_or(~0ULL), std::uint64_t{1}))) {
    double total = 0;
    for (const op kind : all_ops) {
        if (workload.weight(kind) > 0) {
            total += workload.weight(kind);
            cumulative_weights_.emplace_back(kind, total);
        }
    }
}

op operation_picker::next_kind() {
    const double drawn = random_.unit() * cumulative_weights_.back().second;
    const op kind = std::find_if(cumulative_weights_.begin(), cumulative_weights_.end() - 1,
                                 [drawn](const auto& entry) { return drawn < entry.second; })
                        ->first;
    move_ = 0;
    picked_ = info_of(kind).does;
    const bool resizes = kind == op::insert || kind == op::erase;
    if (pattern_ != pattern::sawtooth || (!resizes && insert_weight_ + erase_weight_ > 0)) {
        return kind;
    }
    step_along_tooth();
    if (insert_weight_ > 0 && erase_weight_ > 0) {
        return is_rising_ ? op::insert : op::erase;
    }
    return kind;
}

std::uint64_t operation_picker::next_position(std::uint64_t limit, std::uint64_t length) {
    switch (pattern_) {
        case pattern::uniform:
            break;
        case pattern::sequential:
            cursor_ = cursor_ < limit ? cursor_ : 0;
            return cursor_++;
        case pattern::front:
            return 0;
        case pattern::back:
            return limit - 1;
        case pattern::hotspot:
            return in_hotspot(limit);
        case pattern::same_spot:
            // From empty, the one fixed index would be the front; the middle stays one gap too.
            return start_length_ == 0 ? limit / 2 : std::min(start_length_ / 2, limit - 1);
        case pattern::sawtooth:
            return on_tooth(limit);
        case pattern::cursor:
            return at_cursor(limit, length);
    }
    return random_.below(limit);
}

/// The part of the string that the pattern touches. Erases at one place use up a tenth of it.
focus operation_picker::where() const {
    switch (pattern_) {
        case pattern::sequential:
        case pattern::front:
            return {0, 0.1};
        case pattern::back:
            return {0.9, 1};
        case pattern::same_spot:
            return {0.5, 0.6};
        case pattern::hotspot:
            return {(1 - hot_width_) * hot_place_, (1 - hot_width_) * hot_place_ + hot_width_};
        default:
            return {};
    }
}

void operation_picker::skip(std::uint64_t operations) {
    if (pattern_ == pattern::sequential) {
        cursor_ = (cursor_ + operations) % (start_length_ + 1);
    } else if (pattern_ == pattern::sawtooth || pattern_ == pattern::cursor) {
        needs_place_ = true;
    }
}

std::uint64_t operation_picker::in_hotspot(std::uint64_t limit) {
    if (!random_.chance(hot_share_)) {
        return random_.below(limit);
    }
    const std::uint64_t width = std::max<std::uint64_t>(1, scaled(limit, hot_width_));
    return scaled(limit - width, hot_place_) + random_.below(width);
}

/// As in an editor, typing moves it on and erasing takes what lies before it. Jumps of each order
/// of magnitude are equally likely, and go round the ends.
std::uint64_t operation_picker::at_cursor(std::uint64_t limit, std::uint64_t length) {
    if (std::exchange(needs_place_, false)) {
        cursor_ = random_.below(limit);
    } else if (random_.chance(jump_share_)) {
        const std::uint64_t reach = std::uint64_t{1} << random_.below(std::bit_width(limit));
        const std::uint64_t distance = (reach + random_.below(reach)) % limit;
        cursor_ = (cursor_ + (random_.chance(0.5) ? distance : limit - distance)) % limit;
    }
    cursor_ -= picked_ == effect::removes ? std::min(cursor_, length) : 0;
    const std::uint64_t position = std::min(cursor_, limit - 1);
    cursor_ = position + (picked_ == effect::adds || picked_ == effect::changes ? length : 0);
    return position;
}

std::uint64_t operation_picker::on_tooth(std::uint64_t limit) {
    if (std::exchange(needs_place_, false)) {
        cursor_ = random_.below(limit);
    }
    cursor_ -= move_ < 0 && cursor_ > 0 ? 1 : 0;
    const std::uint64_t position = std::min(cursor_, limit - 1);
    cursor_ += move_ > 0 ? 1 : 0;
    return position;
}

void operation_picker::step_along_tooth() {
    if (rises_left_ == 0 && falls_left_ == 0) {
        start_tooth();
    }
    is_rising_ = rises_left_ > 0;
    --(is_rising_ ? rises_left_ : falls_left_);
    move_ = is_rising_ ? 1 : -1;
}

void operation_picker::start_tooth() {
    if (height_ == amplitude_) {
        height_ = 0;
        needs_place_ = true;
    }
    height_ = std::clamp<std::uint64_t>(2 * height_, 1, amplitude_);
    rises_left_ = height_;
    falls_left_ = height_;
    if (insert_weight_ > 0 && erase_weight_ > 0) {  // the lighter side of the tooth is shorter
        rises_left_ = scaled(height_, std::min(1.0, insert_weight_ / erase_weight_));
        falls_left_ = scaled(height_, std::min(1.0, erase_weight_ / insert_weight_));
    }
}

}  // namespace dynseq::bench
