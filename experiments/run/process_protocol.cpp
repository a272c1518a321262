#include "experiments/run/process_protocol.hpp"

#include <nlohmann/json.hpp>

#include "workloads/suite/sweep.hpp"

namespace dynseq::bench {

shared_memory process_setup::pack() const {
    json named{{"structure", structure},
               {"params", json::array()},
               {"object", code.object},
               {"files", code.files}};
    for (const settings::entry& each : params.entries()) {
        named["params"].push_back(
            json::array({each.name, json_of(each.value), each.from, each.is_default}));
    }
    const std::vector<std::uint8_t> bytes = json::to_cbor(named);  // names need not be UTF-8
    parcel_writer out;
    out.add_value(facts);
    out.add(std::span(bytes));
    return out.pack();
}

process_setup process_setup::unpack(const shared_memory& parcel) {
    parcel_reader in(parcel);
    process_setup setup{in.take_value<process_facts>(), "", {}, {}};
    const json named = json::from_cbor(in.take<std::uint8_t>());
    setup.structure = named.at("structure");
    setup.code = {.object = named.at("object"), .files = named.at("files").get<file_hashes>()};
    for (const json& each : named.at("params")) {
        setup.params.set({each.at(0), setting_of(each.at(1)), each.at(2), each.at(3)});
    }
    return setup;
}

}  // namespace dynseq::bench
