"""The checks behind scripts/check-instrument. They read a clock, so they are no tests."""

import gzip
import itertools
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

BUILD = Path(sys.argv[1]).resolve()
BENCH, PLANTED = BUILD / "dynseq-bench", BUILD / "tests" / "dynseq-bench-planted"
FOUR = ["naive", "tuned", "sdsl-huff", "dyn-huff"]


def run(suite, folder, bench=BENCH, **environment):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "suite.json").write_text(json.dumps(suite))
    command = [bench, "run", folder / "suite.json", "--out", folder, "--overwrite"]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    cells = json.loads((folder / "results.json").read_text())["cells"]
    return {cell["id"]: cell for cell in cells if cell["status"] == "ok"}


class Talk:
    """A program that answers each line with a line."""

    def __init__(self, *command):
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.process = subprocess.Popen(command, text=True, **pipes)

    def read(self):
        return json.loads(self.process.stdout.readline())

    def ask(self, line):
        print(line, file=self.process.stdin, flush=True)
        return self.read()


def served(scratch, operations):
    """The harness as `ab` drives it, one pass at a time."""
    suite = {
        "measure": "time",
        "structures": FOUR,
        "inputs": {"file": "text"},
        "exclude": "^naive.*rank",
        "workloads": [
            {"mix": {op: 1}, "operations": operations, "state": "built"}
            for op in ("access", "rank")
        ],
    }
    path = scratch / f"{operations}.json"
    path.write_text(json.dumps(suite))
    return Talk(BENCH, "serve-ab", path)


def lengths(scratch):
    """The two lengths and the plain loop take turns on one core."""
    english = gzip.open("/usr/share/dictd/gcide.dict.dz").read()
    everywhere = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(everywhere)})
    print("bytes, structure, operation, ns: 2,000 / a million, 2,000 / plain, a million / plain")
    for text in (english[: 2**20], english + english[::-1]):
        (scratch / "text").write_bytes(text)
        plain = Talk(BUILD / "tests" / "plain-loop", scratch / "text")
        plain.ask("naive access")
        sides = [served(scratch, operations) for operations in (2000, 10**6)]
        for operation in ("access", "rank"):
            cells = []
            for side in sides:
                if operation == "access":
                    side.read()  # its greeting
                    side.read()
                else:
                    side.ask('{"next": true}')
                cells.append(side.ask('{"cells": [], "measures": []}')["cells"])
            for short, long in zip(*cells):

                def time(side, cell):
                    answer = side.ask(json.dumps({"cells": [cell["id"]], "measures": []}))
                    return answer["cells"][0]["time"]["ns_per_op"]

                name, rounds = short["structure"], []
                for _ in range(11):
                    million, few = time(sides[1], long), time(sides[0], short)
                    rounds.append((few, million, plain.ask(f"{name} {operation}")))
                ratios = (
                    statistics.median(each[one] / each[other] for each in rounds)
                    for one, other in ((0, 1), (0, 2), (1, 2))
                )
                ns = statistics.median(each[2] for each in rounds)
                print(f"{len(text)} {name} {operation} {ns:.0f}:", *(f"{r:.2f}" for r in ratios))
        for talk in (plain, *sides):
            talk.process.kill()
    os.sched_setaffinity(0, everywhere)


def repeats(scratch):
    """How often a ratio's interval holds the median of four other runs."""
    suite = {
        "seconds_per_cell": 0.3,
        "measure": "time",
        "structures": ["tuned", "tuned-compressed", "sdsl-huff", "dyn-huff", "dyn-wm"],
        "inputs": [{"corpus": "english", "n": "2^18"}, {"generator": "bits", "n": "2^21"}],
        "workloads": [{"mix": {op: 1}, "operations": 5000} for op in ("rank", "select", "insert")],
    }
    runs = [run(suite, scratch / ("folder" * count)) for count in range(1, 6)]
    held = []
    for tested, name in itertools.product(runs, runs[0]):
        others = statistics.median(r[name]["time"]["ratio"] for r in runs if r is not tested)
        time = tested[name]["time"]
        held += [time["ratio_low"] <= others <= time["ratio_high"]] * (time["ratio"] != 1)
    print(f"{sum(held)} of {len(held)} intervals hold the median of the four other runs")


def load(scratch):
    suite = {
        "structures": ["tuned", "dyn-wm"],
        "inputs": {"corpus": "english", "n": "2^20"},
        "workloads": {"mix": {"rank": 1}},
    }
    for count in (0, 6):
        busy = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in range(count)]
        try:
            time = list(run(suite, scratch / "load").values())[1]["time"]
        finally:
            for each in busy:
                each.kill()
        ratio = [time[f"ratio{end}"] for end in ("", "_low", "_high")]
        print(f"Beside {count} busy processes:", *ratio)


def ageing(scratch):
    """Each dynamic string's time and space in a default mix, over a doubling's or halving's."""
    listing = subprocess.check_output([BENCH, "list"], text=True).split("\nStructures\n")[1]
    names = re.findall(r"^  (\S+) .*\n +.*insert", listing.split("\n\n")[0], re.MULTILINE)
    ends = {"insert": ["0.25n", "0.5n", "0.75n", "1n"], "erase": [f"{k / 8}n" for k in range(1, 5)]}
    print("structure, n, operation: the usual time and space over their means")
    for name, (op, lengths) in itertools.product(names, ends.items()):
        # The reconstructions take microseconds for an update, and have short leaves.
        n = 1_500_000 if re.match("tuned|dyn-|navarro", name) else 50_000
        suite = {"structures": [name], "inputs": {"generator": "bits", "n": n}, "repetitions": 3}
        whole = [{"mix": {op: 1}}, {"mix": {op: 1}, "operations": lengths[-1]}]
        timed = run(suite | {"measure": "time", "workloads": whole}, scratch / "ageing").values()
        whole[1]["operations"] = [1, *lengths]
        sized = run(suite | {"measure": "space", "workloads": whole}, scratch / "ageing").values()
        if timed:
            ns = [cell["time"]["ns_per_op"] for cell in timed]
            usual, *bits = (cell["space"]["bits_per_symbol"] for cell in sized)
            mean = (sum(bits) - (bits[0] + bits[-1]) / 2) / 4
            print(f"{name} {n} {op}: {ns[0] / ns[1]:.2f} {usual / mean:.2f}")


def alarms(scratch):
    suite = {
        "seconds_per_cell": 0.4,
        "structures": ["sdsl-bv", "regressed", "dyn-bv"],
        "inputs": {"generator": "bits", "n": "2^20"},
        "workloads": [{"mix": {op: 1}, "operations": 10000} for op in ("rank", "insert")],
    }

    def worse(old, new):
        command = [BENCH, "compare", old, new, "--format", "json"]
        cells = json.loads(subprocess.run(command, capture_output=True).stdout)["cells"]
        rows = ((cell["id"], row) for cell in cells for row in cell["measures"])
        return [f"{name}: {row['measure']}" for name, row in rows if row["verdict"] == "worse"]

    same = [scratch / f"same-{index}" for index in range(51)]
    slow = {same[index]: scratch / f"slow-{index}" for index in range(0, 50, 5)}
    for folder in same:
        run(suite, folder, PLANTED)
        if folder in slow:
            run(suite, slow[folder], PLANTED, PLANTED_REGRESSION="slower")
    found = [names for pair in itertools.pairwise(same) if (names := worse(*pair))]
    print(f"False alarms of compare: {len(found)} in {len(same) - 1} pairs", *found)
    caught = sum(any("regressed" in name for name in worse(*pair)) for pair in slow.items())
    print(f"A fifth more time: caught in {caught} of {len(slow)}")


def layouts(scratch):
    """`ab` on the example's bit vector, against copies with idle changes and with a real one."""
    example = Path(__file__).parents[2] / "examples" / "own_repository"
    suite = json.loads((example / "suite.json").read_text()) | {"structures": ["my-bits"]}
    (scratch / "suite.json").write_text(json.dumps(suite | {"measure": ["time"]}))

    def against(top, flags="", old="", new=""):
        changed = scratch / "changed"
        shutil.copytree(example, changed, dirs_exist_ok=True)
        for name in ("bits.c", "plugin.c"):
            text = (example / name).read_text().replace(old, new)
            (changed / name).write_text(top.replace("NAME", name[:-2]) + "\n" + text)
        description = json.loads((example / "plugin.json").read_text()) | {"flags": flags}
        (changed / "plugin.json").write_text(json.dumps(description))
        command = [BENCH, "ab", example / "plugin.json", changed / "plugin.json", "--seconds", "20"]
        command += ["--suite", scratch / "suite.json", "--format", "json"]
        cells = json.loads(subprocess.run(command, capture_output=True).stdout)["cells"]
        return [(cell["verdict"], round(cell["measures"][0]["ratio"], 3)) for cell in cells]

    def renamed(number):
        """Flags that rename the functions, so that they are placed unlike the old side's."""
        names = ["bits_ones_before", "bits_insert", "bits_erase", "recount"]
        return " ".join(f"-D{name}={name}_{number}" for name in names)

    skip = r'__asm__(".pushsection .text\n.skip {}\n.popsection");'
    unused = 'void unused_NAME(void) {{ __asm__(".skip {}"); }}'
    idle = [against(skip.format(16 * size)) for size in range(1, 6)]
    idle += [against(unused.format(16 * size)) for size in range(1, 6)]
    spare = "char spare_NAME[{}] = {{1}};"
    idle += [against(spare.format(100 * size + 1), renamed(size)) for size in range(10)]
    alarms = sum(any(verdict in ("worse", "better") for verdict, _ in each) for each in idle)
    print(f"Idle changes with an alarm: {alarms} of {len(idle)}", *idle, sep="\n  ")

    # Three in twenty inserts do a further insert and erase, which is 15% more work.
    call = "static void insert(void* self, uint64_t i, uint32_t c) {"
    more = "static unsigned n; if (++n % 20 < 3) bits_insert(self, i, c), bits_erase(self, i);"
    real = [against("", renamed(number), call, call + more)[1] for number in range(10)]
    caught = sum(verdict == "worse" for verdict, _ in real)
    print(f"15% more work: caught in {caught} of {len(real)}", *real)


with tempfile.TemporaryDirectory() as name:
    for check in (lengths, repeats, load, ageing, alarms, layouts):
        if check.__name__ in sys.argv[2:] or not sys.argv[2:]:
            check(Path(os.environ.get("DYNSEQ_KEEP", name)))
