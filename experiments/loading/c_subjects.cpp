#include "experiments/loading/c_subjects.hpp"

#include <dynseq/basics/work.hpp>
#include <list>
#include <stdexcept>

#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

dynseq_text as_c_text(symbol_view symbols) {
    return {symbols.as<std::byte>().data(), symbols.size(), symbols.width()};
}

double number_for(const parameter& declared, const settings& params) {
    switch (declared.kind) {
        case parameter::type::flag:
            return params.flag(declared.name) ? 1 : 0;
        case parameter::type::integer:
            return static_cast<double>(params.integer(declared.name));
        case parameter::type::real:
            return params.real(declared.name);
        default:
            return static_cast<double>(std::ranges::find_if(declared.choices,
                                                            [&](const setting_value& choice) {
                                                                return std::get<std::string>(
                                                                           choice) ==
                                                                       params.text(declared.name);
                                                            }) -
                                       declared.choices.begin());
    }
}

void count_for_plugin(std::uint32_t kind, std::uint64_t amount) {
    if (kind < work_names.size()) {
        work_meter::count(static_cast<work>(kind), amount);
    }
}

void* create(const c_table& table, const parameter_list& parameters, const source& from,
             bool is_metered) {
    const dynseq_text symbols = as_c_text(from.packed_symbols);
    const dynseq_text input = as_c_text(from.packed_text);
    if (table.create_v1 != nullptr) {
        const dynseq_source given{from.sigma, symbols, input};
        return table.create_v1(&given);
    }
    std::array<double, most_c_parameters> values{};
    std::ranges::transform(parameters, values.begin(),
                           [&](const parameter& each) { return number_for(each, from.params); });
    const dynseq_source_v2 given{sizeof given,  from.sigma,
                                 symbols,       input,
                                 values.data(), is_metered ? count_for_plugin : nullptr};
    return table.create(&given);
}

/// The harness calls only the operations that the structure is registered with.
class c_string {
public:
    c_string(const c_table& table, void* self) : table_(table), self_(self) {
        if (self_ == nullptr) {
            throw std::runtime_error("its create returned null");
        }
    }

    c_string(const c_string&) = delete;
    c_string& operator=(const c_string&) = delete;
    c_string(c_string&&) = delete;
    c_string& operator=(c_string&&) = delete;

    ~c_string() {
        if (table_.destroy != nullptr) {
            table_.destroy(self_);
        }
    }

    [[nodiscard]] size_type size() const { return table_.size(self_); }

    [[nodiscard]] size_type size_in_bytes() const {
        return table_.size_in_bytes != nullptr ? table_.size_in_bytes(self_) : 0;
    }

    [[nodiscard]] symbol_type access(size_type i) const { return table_.access(self_, i); }
    [[nodiscard]] size_type rank(size_type i, symbol_type c) const {
        return table_.rank(self_, i, c);
    }
    [[nodiscard]] size_type select(size_type k, symbol_type c) const {
        return table_.select(self_, k, c);
    }
    void insert(size_type i, symbol_type c) { table_.insert(self_, i, c); }
    void erase(size_type i) { table_.erase(self_, i); }

    [[nodiscard]] bool offers(op kind) const { return table_.operations.has(kind); }
    [[nodiscard]] std::optional<size_type> updates_per_rebuild() const {
        return table_.updates_per_rebuild != nullptr
                   ? std::optional(table_.updates_per_rebuild(self_))
                   : std::nullopt;
    }

    void replace(size_type i, symbol_type c) { table_.replace(self_, i, c); }
    void extract(size_type i, size_type length, std::uint32_t* out) const {
        table_.extract(self_, i, length, out);
    }
    void insert_run(size_type i, symbol_type c, size_type count) {
        table_.insert_run(self_, i, c, count);
    }
    void insert_range(size_type i, std::span<const std::uint32_t> symbols) {
        table_.insert_range(self_, i, symbols.data(), symbols.size());
    }
    void erase_range(size_type i, size_type length) { table_.erase_range(self_, i, length); }
    size_type insert_and_rank(size_type i, symbol_type c) {
        return table_.insert_and_rank(self_, i, c);
    }
    [[nodiscard]] std::array<size_type, 2> rank_pair(size_type i, size_type j,
                                                     symbol_type c) const {
        std::array<size_type, 2> ranks{};
        table_.rank_pair(self_, i, j, c, ranks.data());
        return ranks;
    }

    [[nodiscard]] size_type range_count(size_type i, size_type j, size_type low,
                                        size_type high) const {
        return table_.range_count(self_, i, j, low, high);
    }
    [[nodiscard]] symbol_type quantile(size_type i, size_type j, size_type k) const {
        return table_.quantile(self_, i, j, k);
    }
    [[nodiscard]] std::optional<symbol_type> next_value(size_type i, size_type j,
                                                        size_type c) const {
        const std::int64_t found = table_.next_value(self_, i, j, c);
        return found >= 0 ? std::optional(static_cast<symbol_type>(found)) : std::nullopt;
    }
    template <class Visit>
    void for_each_symbol(size_type i, size_type j, Visit visit) const {
        const auto pass_on = [](void* context, symbol_type c, size_type at_i, size_type at_j) {
            (*static_cast<Visit*>(context))(c, at_i, at_j);
        };
        table_.for_each_symbol(self_, i, j, pass_on, &visit);
    }

private:
    const c_table& table_;
    void* self_;
};

op_set operations_in(const dynseq_structure_v2& table) {
    op_set offered;
    const auto add = [&offered](op kind, auto* call) {
        offered = call != nullptr ? offered.with({kind}) : offered;
    };
    add(op::access, table.access);
    add(op::rank, table.rank);
    add(op::select, table.select);
    add(op::insert, table.insert);
    add(op::erase, table.erase);
    add(op::replace, table.replace);
    add(op::extract, table.extract);
    add(op::insert_run, table.insert_run);
    add(op::insert_range, table.insert_range);
    add(op::erase_range, table.erase_range);
    add(op::insert_and_rank, table.insert_and_rank);
    add(op::rank_pair, table.rank_pair);
    add(op::range_count, table.range_count);
    add(op::quantile, table.quantile);
    add(op::next_value, table.next_value);
    add(op::for_each_symbol, table.for_each_symbol);
    return offered;
}

}  // namespace

void register_c_structure(const c_table& given, parameter_list parameters, bool is_listed) {
    static std::list<c_table> tables;
    c_table& table = tables.emplace_back(given);
    table.operations = operations_in(table);
    const auto builder = [&table, parameters](bool is_metered) -> factory {
        return [&table, parameters, is_metered](const source& from) {
            return make_string<c_string>(table, create(table, parameters, from, is_metered));
        };
    };
    const registration added({.name = table.name,
                              .description = table.description != nullptr ? table.description : "",
                              .operations = table.operations.without({op::rank_pair}),
                              .max_sigma = table.max_sigma == 0 ? limits::sigma : table.max_sigma,
                              .parameters = std::move(parameters),
                              .reads_packed = true,
                              .queries_write = (table.flags & DYNSEQ_QUERIES_WRITE) != 0,
                              .is_listed = is_listed},
                             builder(false),
                             (table.flags & DYNSEQ_COUNTS_WORK) != 0 ? builder(true) : factory());
}

}  // namespace dynseq::bench
