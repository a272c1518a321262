#include "workloads/traces/collection_oracle.hpp"
#include "workloads/traces/recorder.hpp"
#include "workloads/traces/text_answers.hpp"

namespace dynseq::bench {
namespace {

/// Its elements are the texts, in the order of their ids. Each is a copy of one of the input's.
class collection_player {
public:
    explicit collection_player(const recording& context)
        : context_(context), oracle_(context.text) {
        for (std::uint64_t document = 0; !context.is_growth() && document < context.text.elements();
             ++document) {
            live_.push_back(oracle_.insert(document));
        }
    }

    [[nodiscard]] std::uint64_t elements() const { return live_.size(); }
    [[nodiscard]] std::uint64_t symbols() const { return oracle_.size(); }

    void write_content(trace& out) const {
        std::vector<symbol_view> texts;
        texts.reserve(live_.size());
        for (const std::uint64_t id : live_) {
            texts.emplace_back(oracle_.text(id).data(), oracle_.text(id).size(), 8);
        }
        out.set_final_content(texts);
    }

    /// The query that warms up for `kind`. A search takes the same paths as an insert or an erase.
    [[nodiscard]] static op query_for(op kind) { return is_query(kind) ? kind : op::count; }

    [[nodiscard]] std::uint64_t warm_up_length() const {
        return std::clamp<std::uint64_t>(std::min(symbols() / 256, 4 * context_.length()), 256,
                                         32768);
    }

    /// A new text gets the next id, wherever it is meant to go.
    void insert_at(std::uint64_t /*i*/) {
        live_.push_back(oracle_.insert(
            context_.is_growth() ? live_.size() : context_.random.below(context_.text.elements())));
        context_.record(naming(oracle_.text(live_.back()), op::insert), 0);
    }

    bool play(op kind, operation_picker& picker) {
        const std::uint64_t i = picker.next_position(live_.size());
        if (kind == op::erase) {
            oracle_.erase(live_[i]);
            context_.record({live_[i], 0, kind}, 0);
            live_.erase(live_.begin() + static_cast<std::ptrdiff_t>(i));
        } else if (kind == op::extract) {
            const std::string_view text = oracle_.text(live_[i]);
            const std::string_view run = run_of(text, setting("extract_length"));
            context_.record(
                {static_cast<std::uint64_t>(run.data() - text.data()),
                 static_cast<std::uint32_t>(live_[i]), kind, static_cast<std::int16_t>(run.size())},
                answer_for_text(run));
        } else if (kind == op::count) {
            const std::string_view pattern = pattern_from(i, pattern_length());
            context_.record(naming(pattern, kind), oracle_.count(pattern));
        } else {
            play_locate(i);
        }
        return true;
    }

private:
    [[nodiscard]] std::uint64_t setting(const char* name) const {
        return context_.workload.values.integer(name);
    }

    /// A drain has no such key, but its warm-up searches too.
    [[nodiscard]] std::uint64_t pattern_length() const {
        return context_.workload.values.has("pattern_length") ? setting("pattern_length") : 8;
    }

    [[nodiscard]] operation naming(std::string_view part, op kind) const {
        return {static_cast<std::uint64_t>(part.data() - context_.text.bytes().data()),
                static_cast<std::uint32_t>(part.size()), kind};
    }

    [[nodiscard]] std::string_view run_of(std::string_view text, std::uint64_t length) const {
        length = std::min(length, text.size());
        return text.substr(context_.random.below(text.size() - length + 1), length);
    }

    /// From the text at i, or if that is empty from anywhere in the input.
    [[nodiscard]] std::string_view pattern_from(std::uint64_t i, std::uint64_t length) const {
        const std::string_view text = oracle_.text(live_[i]);
        return run_of(text.empty() ? context_.text.bytes() : text, length);
    }

    /// Each try takes another text and a longer pattern. If all fail, the rarest will do.
    void play_locate(std::uint64_t i) {
        std::string_view rarest;
        std::uint64_t fewest = ~std::uint64_t{0};
        for (std::uint64_t tries = 0; tries < 32 && fewest > setting("most_occurrences"); ++tries) {
            const std::string_view pattern =
                pattern_from(tries == 0 ? i : context_.random.below(live_.size()),
                             pattern_length() + tries * tries);
            if (const std::uint64_t count = oracle_.count(pattern); count < fewest) {
                rarest = pattern;
                fewest = count;
            }
        }
        context_.record(naming(rarest, op::locate), answer_for_matches(oracle_.locate(rarest)));
    }

    const recording& context_;
    collection_oracle oracle_;
    std::vector<std::uint64_t> live_;
};

}  // namespace

void record_collection(const recording& context) {
    collection_player player(context);
    record_with(context, player);
}

}  // namespace dynseq::bench
