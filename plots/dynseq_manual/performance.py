"""The figures of docs/performance.md."""

from collections.abc import Iterator
from itertools import product

from dynseq_report.measures import KNOWN, LATENCY, SPACE, grouped
from dynseq_report.results import Cell
from dynseq_report.tables import digits

from .kept_run import Group, KeptRun, figure
from .notation import lead, length_of, name, names, number, over, rival_space, table

PLAIN, COMPRESSED = "tuned", "tuned-compressed"
CLASSES = {PLAIN: "`dynamic_string`", COMPRESSED: "`compressed_string`"}
DYNAMIC, STATIC = "dyn-", "sdsl-"
PEAK, RESIDENT = KNOWN["peak"], KNOWN["resident"]
QUERIES = ("access", "rank", "select")
OPERATIONS = (*QUERIES, "insert", "erase")
RANGE_QUERIES = ("range_count", "quantile", "next_value", "for_each_symbol")

RANDOM = {
    "bits": "Random bits",
    "sigma 4": "Random, σ = 4",
    "sigma 256": "Random, σ = 256",
    "sigma 65536": "Random, σ = 65536",
}
COMPRESSIBLE = {
    "english": "English",
    "zipf": "Word ids",
    "english BWT": "BWT of English",
    "rrna BWT": "BWT of rRNA genes",
    "rrna-aligned BWT": "BWT of aligned rRNA",
    "copies BWT": "BWT of near-copies",
    "runs": "Long runs",
    "sparse bits": "Bits, 1% ones",
    "thousandth": "Bits, 0.1% ones",
}
DNA = {"reads": "Reads", "copies": "Near-copies", "strains": "Strains"}
AGAINST_STATIC = (
    ("targets-static", "bits 2^20", "Random bits"),
    ("targets-static", "bits 2^24", "Random bits"),
    ("targets-speed", "sigma 4", "Random, σ = 4"),
    ("targets-speed", "sigma 256", "Random, σ = 256"),
    ("targets-static", "uniform", "Random, σ = 65536"),
    ("targets-static", "english", "English"),
    ("targets-speed", "english", "English"),
    ("targets-static", "zipf", "Word ids"),
)


def lead_in(group: Group, ours: str, rivals: str) -> str:
    return lead(group[ours], group.best_rival(ours, rivals))


def leads_row(groups: list[Group], ours: str, rivals: str) -> list[str]:
    fastest = names(group.best_rival(ours, rivals) for group in groups)
    return [*(lead_in(group, ours, rivals) for group in groups), fastest]


def space_table(run: KeptRun) -> str:
    aged = grouped(run.cells("targets-ageing"), lambda c: (c.name, str(c.get("input/name"))))

    def with_aged(built: Cell, text: str) -> str:
        most = max((figure(each, SPACE) for each in aged.get((built.name, text), [])), default=0)
        return number(built, SPACE) + (f" ({digits(most)})" if most else "")

    def rows() -> Iterator[list[str]]:
        for text, title in (RANDOM | COMPRESSIBLE).items():
            part, workload = ("speed", "access") if text in RANDOM else ("space", "rank")
            group = run.group(f"targets-{part}", text, workload)
            ours = group.smallest(PLAIN)
            row = [title, length_of(group), digits(ours.get("input/h0"))]
            row += [with_aged(group[each], text) for each in CLASSES]
            for rival in (group.smallest(DYNAMIC), group.smallest(STATIC)):
                row.append(f"{rival_space(ours, rival)} {name(rival)}")
            yield row

    return table(["Input", "n", "H0", *CLASSES.values(), "Least dynamic", "Least static"], rows())


def dynamic_table(run: KeptRun) -> str:
    def rows() -> Iterator[list[str]]:
        for text, title in (RANDOM | {"english": "English"}).items():
            groups = [run.group("targets-speed", text, each) for each in OPERATIONS]
            times = [number(groups[OPERATIONS.index(each)][PLAIN]) for each in ("rank", "insert")]
            yield [title, *times, *leads_row(groups, PLAIN, DYNAMIC)]

    header = ["Input", "Our `rank`, ns", "Our `insert`, ns", *(f"`{o}`" for o in OPERATIONS)]
    return table([*header, "Against"], rows())


def static_table(run: KeptRun) -> str:
    def rows() -> Iterator[list[str]]:
        for part, text, title in AGAINST_STATIC:
            groups = [run.group(part, text, each) for each in QUERIES]
            yield [title, length_of(groups[0]), *leads_row(groups, PLAIN, STATIC)]

    return table(["Input", "n", *(f"`{each}`" for each in QUERIES), "Against"], rows())


def compressed_table(run: KeptRun) -> str:
    def rows() -> Iterator[list[str]]:
        for text, title in COMPRESSIBLE.items():
            rank, insert = (run.group("targets-space", text, each) for each in ("rank", "insert"))
            yield [
                title,
                *(number(group[COMPRESSED]) for group in (rank, insert)),
                *leads_row([rank, insert], COMPRESSED, DYNAMIC),
                *leads_row([rank], COMPRESSED, STATIC),
            ]

    header = ["Input", "Our `rank`, ns", "Our `insert`, ns", "`rank`", "`insert`", "Against"]
    return table([*header, "Static `rank`", "Against"], rows())


def jobs_table(run: KeptRun) -> str:
    texts = {"english": "English", "rrna": "rRNA genes", "two": "Genomes", "five": "Genomes"}
    cells = run.cells("jobs") + run.cells("genomes")
    rows = []
    by_job = grouped(cells, lambda c: (str(c.get("workload/kind")), str(c.get("input/name"))))
    for (job, text), own in sorted(by_job.items(), key=lambda item: item[0][0], reverse=True):
        group = Group(own)
        leads = [lead_in(group, each, DYNAMIC) for each in CLASSES]
        spaces = [number(group[each], SPACE) for each in CLASSES]
        least = rival_space(group.smallest(PLAIN), group.smallest(DYNAMIC))
        rows.append([f"`{job}`", texts[text], length_of(group), *leads, *spaces, least])
    header = (f"{each}: {what}" for what in ("lead", "bits") for each in CLASSES.values())
    return table(["Job", "Input", "n", *header, "DYNAMIC's least bits"], rows)


def edits_table(run: KeptRun) -> str:
    """Where a workload has several lengths, the one with our least lead."""
    cells = run.cells("editing") + run.cells("bulk")
    columns = list(product((("english", "English"), ("sparse bits", "Sparse bits")), CLASSES))

    def least_lead(own: list[Cell], text: str, ours: str) -> str:
        of_text = (cell for cell in own if cell.get("input/name") == text)
        groups = map(Group, grouped(of_text, lambda cell: cell.workload).values())
        pairs = [(group[ours], group.best_rival(ours, DYNAMIC)) for group in groups]
        return lead(*max(pairs, key=lambda pair: over(*pair))) if pairs else "–"

    rows = (
        [f"`{workload}`", *(least_lead(own, text, ours) for (text, _), ours in columns)]
        for workload, own in grouped(cells, lambda cell: cell.workload.split("(")[0]).items()
    )
    header = (f"{title}, {CLASSES[ours]}" for (_, title), ours in columns)
    return table(["Workload", *header], rows)


def latency_table(run: KeptRun) -> str:
    rows = (
        [name(cell), *(digits(cell.get(f"latency/{key}_ns") / 1e3) for key in ("p50", "p9999"))]
        + [number(cell, LATENCY, 1e3)]
        for cell in run.cells("worst case")
    )
    return table(["Structure", "Median, µs", "99.99th percentile, µs", "Slowest, µs"], rows)


def range_table(run: KeptRun) -> str:
    rows = []
    for sigma, is_long in product((256, 65536), (False, True)):
        groups = []
        for query in RANGE_QUERIES:
            own = [
                cell
                for cell in run.cells("ranges")
                if cell.get("input/sigma") == sigma and cell.workload.startswith(query)
            ]
            by_length = grouped(own, lambda cell: int(cell.get("workload/settings/range_length")))
            groups.append(Group(by_length[max(by_length) if is_long else min(by_length)]))
        rows.append([str(sigma), "Long" if is_long else "Short", *leads_row(groups, PLAIN, STATIC)])
    return table(["σ", "Ranges", *(f"`{each}`" for each in RANGE_QUERIES), "Against"], rows)


def touched_peak(cell: Cell) -> float:
    """The peak, less the memory that was allocated and is still not resident at the end."""
    return figure(cell, PEAK) - max(0, figure(cell, SPACE) - figure(cell, RESIDENT))


def dna_table(run: KeptRun) -> str:
    def rows() -> Iterator[list[str]]:
        for text, title in DNA.items():
            single, batch = (run.group("dna", text, each) for each in ("build", "batch"))
            for cell in single.among(r"ropebwt2|fm-\w+\("):  # those without samples
                row = [title, f"`{cell.name}`"]
                for group in (single, batch):
                    own = group[cell.structure]
                    row += [number(own), lead(own, group["ropebwt2"])]
                yield [*row, number(cell, RESIDENT), digits(touched_peak(batch[cell.structure]))]

    header = ["Input", "Structure", "One by one, ns", "Lead", "In a batch, ns", "Lead"]
    return table([*header, "Resident bits per base", "Peak of the batch"], rows())


def english_index_table(run: KeptRun) -> str:
    build, *searches = (run.group("english", "english", w) for w in ("build", "count", "locate"))
    rows = []
    for cell in build.cells:
        row = [name(cell), number(cell), number(cell, SPACE), number(cell, PEAK)]
        for group in searches:
            own = [each for each in group.cells if each.structure == cell.structure]
            row.append(lead(own[0], group.best_rival(cell.structure, STATIC)) if own else "–")
        rows.append(row)
    header = ["Structure", "Build, ns per byte", "Bits per byte", "Peak", "`count`", "`locate`"]
    return table(header, rows)


def versions(run: KeptRun) -> dict[str, str]:
    build, locate = (run.group("versions", "strains", each) for each in ("build", "locate"))
    ours, spaced = "fm-repetitive", "fm-compressed"
    return {
        "runs locate": lead(locate[ours], locate[spaced]),
        "runs build": lead(build[ours], build[spaced]),
        "runs bits": number(build[ours], SPACE),
        "spaced bits": number(build[spaced], SPACE),
    }


def figures(strings: KeptRun, index: KeptRun, real: KeptRun) -> dict[str, str]:
    return {
        "machine": strings.machine(),
        "jobs": jobs_table(real),
        "edits": edits_table(real),
        "space": space_table(strings),
        "against dynamic": dynamic_table(strings),
        "against static": static_table(strings),
        "compressed": compressed_table(strings),
        "latency": latency_table(strings),
        "ranges": range_table(strings),
        "dna index": dna_table(index),
        "english index": english_index_table(index),
        **versions(index),
    }
