import subprocess
import sys


def report(root, *arguments):
    command = [sys.executable, root / "plots" / "dynseq-report", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_draws_each_measure_that_was_taken(bench, root):
    run = bench.run(
        structures=["tuned", "sdsl-wm", "dyn-bv"],
        measure=["time", "space"],
        workloads=[{"name": "$x^", "mix": {"insert": 1}, "operations": 50}, {"kind": "build"}],
    )
    assert report(root, run.folder).returncode == 0
    drawn = sorted(path.name for path in (run.folder / "figures").iterdir())
    assert drawn == ["space.png", "time.png"]


def test_a_folder_without_results_is_bad_input(root, tmp_path):
    process = report(root, tmp_path)
    assert process.returncode == 2 and "results.json" in process.stderr
