"""The measure "work", space by component, and the choice of a suite's problem."""

from conftest import literal

INSERTS = [{"mix": {"insert": 1}, "operations": 4000, "state": "built"}]


def test_work_is_counted_where_a_structure_counts_it(bench):
    structures = [literal("he-munro"), "he-munro-amortized", "naive"]
    run = bench.run(structures=structures, workloads=INSERTS, measure=["work"])
    worst_case, amortized, naive = run.rows
    assert worst_case["migrated_max"] == "4"
    assert amortized["migrated_max"] == "0"
    assert 0 < float(worst_case["nodes_mean"]) < int(worst_case["nodes_max"])
    assert naive["nodes_mean"] == worst_case["ns_per_op"] == ""
    timeline = run.cells[0]["work"]["migrated"]["timeline"]
    assert timeline[0] == 0 and 4 in timeline


def test_components_add_up_to_the_claim_which_is_near_the_meter(bench):
    inputs = [{"generator": "zipf", "n": 100_000, "sigma": 20}]
    structures = ["he-munro", literal("he-munro"), literal("binary-wavelet")]
    run = bench.run(structures=structures, inputs=inputs, measure=["space"])
    for cell in run.cells:
        space = cell["space"]
        assert sum(space["components"].values()) == space["claimed_bytes"]
        held = space["bytes"] + space["reserved_bytes"]
        assert space["claimed_bytes"] <= held < 1.1 * space["claimed_bytes"]
    _, with_e, without = (cell["space"]["components"]["counts"] for cell in run.cells)
    assert with_e > 100 * without > 0  # the second has only the starts of its symbols


def test_a_suite_has_one_problem(bench):
    process = bench("plan", bench.suite(structures=["tuned", "cspsi-btree"]))
    assert process.returncode == 2
    assert 'cspsi-btree is for the problem "sums"' in process.stderr


def test_no_bulk_edit_of_the_compressed_string_does_much_more_work_than_its_loop(bench):
    lengths = [1, 4, 16, 64, 512]
    edits = {"insert_run": "insert", "insert_range": "insert", "erase_range": "erase"}
    workloads = [{"name": one, "mix": {one: 1}, "operations": 2000} for one in ("insert", "erase")]
    workloads += [
        {"name": f"{edit} {length}", "mix": {edit: 1}, "range_length": length, "operations": 60}
        for edit in edits
        for length in lengths
    ]
    inputs = [{"generator": "zipf", "n": 200_000, "sigma": 16}]
    run = bench.run(
        structures=["tuned-compressed"], inputs=inputs, workloads=workloads, measure=["work"]
    )
    words = {row["workload"]: float(row["words_mean"]) for row in run.rows}
    for edit, single in edits.items():
        for length in lengths:
            assert words[f"{edit} {length}"] < 1.5 * length * words[single], (edit, length)
