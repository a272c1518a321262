// Decides which texts of a batch advance in a round.
//
// Related texts that pass the same stretch in the same rounds have their rows side by side, and one
// edit takes them all. But each insertion or deletion in a text puts it out of step. So now and
// then a *look* realigns them: every text searches nearby for the bytes that one of them, the
// leader, is at, and those that are ahead wait. The index comes out the same whoever waits, so a
// false match only costs time.
#pragma once

#include <dynseq/index/sampling.hpp>

namespace dynseq::detail {

class batch_pace {
public:
    /// Shorter texts hardly get out of step. No text waits unless half of the batch are this long.
    static constexpr std::size_t long_text = 512;

    /// The memory per text in one copy of this object, if texts may wait.
    static constexpr size_type bytes_per_text = 2 * sizeof(size_type);

    explicit batch_pace(std::span<const batch_text> texts) : texts_(texts) {
        const auto is_long = [](const batch_text& text) { return text.bytes.size() >= long_text; };
        if (texts.size() > 1 && 2 * std::ranges::count_if(texts, is_long) >= std::ssize(texts)) {
            delays_.resize(texts.size());
        }
    }

    [[nodiscard]] bool may_anybody_wait() const noexcept { return !delays_.empty(); }
    [[nodiscard]] bool does_anybody_wait() const noexcept { return round_ < last_resumption_; }

    /// Needs may_anybody_wait().
    [[nodiscard]] bool waits(std::uint32_t text) const noexcept {
        return round_ < delays_[text].resumption;
    }

    /// How many bytes of a text have been inserted. Needs a text that is not waiting.
    [[nodiscard]] size_type done(std::uint32_t text) const noexcept {
        return last_resumption_ == 0 ? round_ : round_ - delays_[text].rounds;
    }

    /// Every text's done() lies within these, both included.
    [[nodiscard]] std::pair<size_type, size_type> lengths() const noexcept {
        return {last_resumption_ == 0 ? round_ : 0, round_};
    }

    /// Must be called after each round, with the texts that have not ended.
    void advance(std::span<const std::uint32_t> open) noexcept {
        if (++round_ == next_look_ && may_anybody_wait() && open.size() > 1) {
            look(open);
            next_look_ = std::max(round_, last_resumption_) + rounds_between_looks;
        }
    }

private:
    static constexpr size_type rounds_between_looks = 128;
    static constexpr std::size_t compared_bytes = 16;

    /// A look searches up to its reach in each text, and an unrelated text costs all of that. So a
    /// look of twice the reach is made half as often, and all looks together compare only a few
    /// words for each byte of the batch.
    static constexpr std::ptrdiff_t least_reach = 32;
    static constexpr int most_doublings = 10;

    struct delay {
        size_type rounds = 0;      // that the text will have waited when it resumes
        size_type resumption = 0;  // the round in which it resumes
    };

    [[nodiscard]] std::size_t left(std::uint32_t text) const noexcept {
        return texts_[text].bytes.size() - done(text);
    }

    /// By how many bytes a text is short of the nearest place that has `wanted` before it, or 0.
    [[nodiscard]] std::ptrdiff_t lag(std::uint32_t text, const char* wanted,
                                     std::ptrdiff_t reach) const noexcept {
        const std::string_view bytes = texts_[text].bytes;
        const auto is_at = [&, start = left(text) - compared_bytes](std::ptrdiff_t offset) {
            const std::size_t at = start - static_cast<std::size_t>(offset);  // may wrap around
            return at <= bytes.size() - compared_bytes &&
                   std::memcmp(&bytes[at], wanted, compared_bytes) == 0;
        };
        for (std::ptrdiff_t distance = 0; distance <= reach && bytes.size() >= compared_bytes;
             ++distance) {
            if (is_at(distance) || is_at(-distance)) {
                return is_at(distance) ? distance : -distance;
            }
        }
        return 0;
    }

    /// Makes the texts that are ahead wait. The leader changes from look to look, by Fibonacci
    /// hashing, so that each family of related texts gets its share.
    [[gnu::noinline]] void look(std::span<const std::uint32_t> open) noexcept {
        const std::uint32_t leader = open[(++looks_ * 0x9e37'79b9'7f4a'7c15 >> 32) % open.size()];
        if (left(leader) < compared_bytes) {
            return;
        }
        const char* wanted = &texts_[leader].bytes[left(leader) - compared_bytes];
        const std::ptrdiff_t reach = least_reach
                                     << std::min(std::countr_zero(looks_), most_doublings);
        size_type latest = 0;
        for (const std::uint32_t text : open) {  // for now, it holds the lag, made positive
            delays_[text].resumption = static_cast<size_type>(reach + lag(text, wanted, reach));
            latest = std::max(latest, delays_[text].resumption);
        }
        for (const std::uint32_t text : open) {
            auto& [rounds, resumption] = delays_[text];
            const size_type wait = latest - resumption;
            rounds += wait;
            resumption = round_ + wait;
            last_resumption_ = std::max(last_resumption_, wait > 0 ? resumption : 0);
        }
    }

    std::span<const batch_text> texts_;
    std::vector<delay> delays_;
    size_type round_ = 0;
    size_type last_resumption_ = 0;
    size_type next_look_ = rounds_between_looks;
    size_type looks_ = 0;
};

}  // namespace dynseq::detail
