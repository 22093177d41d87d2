"""From the raw rows of the speed benchmark to its tables. What was not measured is left out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from benchmarks.cases import ANATOMY, CONFERENCE, FMA_NCI
from benchmarks.figures import Figure, median
from benchmarks.results import Results, Row, table

PARTS = ("screen", "cold", "logmap", "alcomo", "served", "diagnoses", "printed", "waits", "scale")
HARD = "hard cases"
SERVED = ("first call", "second call", "first command", "second command")
MILESTONES = (1, 9, 30)
MEMORY_LIMIT_MIB = 1536

Rows = Mapping[str, Row]


def sections(saved: Results) -> dict[str, str]:
    trouble = "\n".join(f"- {line}" for line in troubles(saved))
    summary = table(["Work", "Measure", "Cases", "Result", "Target", "Met"], _targets(saved))
    return {
        "targets": "\n\n".join(filter(None, [summary, trouble, saved.provenance(PARTS)])),
        "cold": _cold(saved),
        "alcomo": _alcomo(saved),
        "served": _served(saved),
        "diagnoses": _diagnoses(saved),
        "waits": _waits(saved),
        "scale": _scale(saved),
    }


def troubles(saved: Results) -> Iterator[str]:
    """Measurements that failed, and results of Ontomend's that are wrong."""
    for part in PARTS:
        for name, row in saved[part].items():
            if "error" in row:
                yield f"`{part}` on {name}: {row['error']}"
    ours = [("cold", None), *(("served", key) for key in SERVED)]
    for part, key in [*ours, ("scale", "once"), ("scale", "copied")]:
        for name, row in _rows(saved, part, key).items():
            if not row.get("proven") or row.get("status", "coherent") != "coherent":
                yield f"`{part}` on {name}: no proven, coherent repair. {row.get('failed', '')}"
    for name, fast, plain in _both(_searches(saved)["Inv-HS-Tree"], _rows(saved, "printed")):
        pairs = zip(fast["found"], plain["found"], strict=False)
        if any(one["digest"] != other["digest"] for one, other in pairs):
            yield f"`printed` on {name}: its diagnoses differ from ours"


def curves(saved: Results) -> dict[str, dict[str, list[Figure]]]:
    """For each search and case, the seconds to each of the `MILESTONES`."""
    return {
        search: {name: [_until(row, n) for n in MILESTONES] for name, row in rows.items()}
        for search, rows in _searches(saved).items()
        if rows
    }


def _targets(saved: Results) -> Iterator[list[object]]:
    def line(work, measure, figures, limit, summarize=median, at_least=False):
        if figures:
            result = summarize(figures)
            met = result.at_least(limit) if at_least else result.at_most(limit)
            target = f"{'≥' if at_least else '≤'} {limit:,}"
            yield [work, measure, len(figures), result, target, met]

    cold, logmap = _rows(saved, "cold"), _rows(saved, "logmap")
    for group, limit in ((ANATOMY, 0.8), (HARD, 1), (FMA_NCI, 1)):
        ratios = _ratios(_within(cold, group), logmap)
        yield from line(f"Cold repair, {group}", "time ÷ LogMap's", ratios, limit)
    served = {key: _rows(saved, "served", key) for key in SERVED}
    for group, way in product((ANATOMY, HARD), ("call", "command")):
        ratios = _ratios(_within(served[f"first {way}"], group), logmap)
        yield from line(f"Running service, {group}", f"the {way}'s time ÷ LogMap's", ratios, 0.2)
    for group in (ANATOMY, HARD):
        work = f"Another replica, {group}"
        for way in ("call", "command"):
            ratios = _ratios(_within(served[f"second {way}"], group), served[f"first {way}"])
            yield from line(work, f"the {way}'s time ÷ the first's", ratios, 0.2)
        repeats = _both(_within(served["second call"], group), served["second command"])
        calls = [_greatest([_figure(row, "hermit_calls") for row in rows]) for _, *rows in repeats]
        yield from line(work, "most HermiT calls", calls, 0, _greatest)

    ours, printed = _searches(saved)["Inv-HS-Tree"], _rows(saved, "printed")
    for key, what in (("hermit_calls", "HermiT calls"), ("seconds", "time")):
        work, ratios = f"30 diagnoses, {HARD}", _ratios(printed, ours, key)
        yield from line(work, f"{what} as printed ÷ ours", ratios, 10, at_least=True)
    work = f"Wait between queries, {HARD}"
    ratios = _ratios(_rows(saved, "waits", "printed"), _rows(saved, "waits", "ours"))
    yield from line(work, "time as printed ÷ ours", ratios, 10, at_least=True)

    if conference := _within(cold, CONFERENCE) | _within(cold, HARD):
        name = max(conference, key=lambda name: conference[name]["seconds"])
        work = f"Cold repair of {name}, the slowest of {len(conference | saved['screen'])}"
        yield from line(work, "time ÷ LogMap's", _ratios({name: cold[name]}, logmap), 10)
    sizes = _rows(saved, "scale", "copied"), _rows(saved, "scale", "once")
    work = "Anatomy copied ten times"
    yield from line(work, "time ÷ Anatomy's", _ratios(*sizes), 12)
    yield from line(work, "memory ÷ Anatomy's", _ratios(*sizes, "peak_mib"), 10)
    peaks = [_figure(row, "peak_mib") for row in _within(cold, ANATOMY).values()]
    yield from line("Cold repair, Anatomy", "most memory (MiB)", peaks, MEMORY_LIMIT_MIB, _greatest)


def _cold(saved: Results) -> str:
    header = [
        *("Alignment", "Ontomend (s)", "MiB", "HermiT calls", "Kept", "Left"),
        *("LogMap (s)", "Its repair (s)", "MiB", "Kept", "Left", "Ratio"),
    ]
    lines = [
        [
            name,
            *_cells(ours, "seconds", "peak_mib", "hermit_calls", "kept"),
            _left(ours),
            *_cells(theirs, "seconds", "own_seconds", "peak_mib", "kept"),
            _left(theirs),
            _figure(ours) / _figure(theirs),
        ]
        for group in (HARD, CONFERENCE, ANATOMY, FMA_NCI)
        for name, ours, theirs in _both(
            _within(_rows(saved, "cold"), group), _rows(saved, "logmap")
        )
    ]
    return table(header, lines)


def _alcomo(saved: Results) -> str:
    def cells(row: Row) -> list[object]:
        return [*_cells(row, "seconds", "peak_mib", "kept"), _left(row)]

    header = ["Alignment", "Greedy (s)", "MiB", "Kept", "Left", "Optimal (s)", "MiB", "Kept"]
    pairs = _both(_rows(saved, "alcomo", "greedy"), _rows(saved, "alcomo", "optimal"))
    return table([*header, "Left"], ([name, *cells(a), *cells(b)] for name, a, b in pairs))


def _served(saved: Results) -> str:
    columns = [_rows(saved, "served", key) for key in SERVED]
    lines = ([name, *(_figure(rows[name]) for rows in columns)] for name in columns[0])
    return table(["Alignment", *(f"{key.capitalize()} (s)" for key in SERVED)], lines)


def _diagnoses(saved: Results) -> str:
    searches = {search: rows for search, rows in _searches(saved).items() if rows}
    columns = [*((n, "seconds") for n in MILESTONES), (MILESTONES[-1], "hermit_calls")]
    titles = [f"{n} (s)" for n in MILESTONES]
    medians = [
        [search, *(median(_until(row, *column) for row in rows.values()) for column in columns)]
        for search, rows in searches.items()
    ]
    each = [
        [name, *(cell for rows in searches.values() for cell in _at_end(rows.get(name)))]
        for name in next(iter(searches.values()), ())
    ]
    header = [title for search in searches for title in (f"{search} (s)", "Found", "HermiT calls")]
    summary = table(["Search, median", *titles, "HermiT calls for 30"], medians)
    return f"{summary}\n\n{table(['Alignment', *header], each)}".strip()


def _waits(saved: Results) -> str:
    pairs = _both(_rows(saved, "waits", "ours"), _rows(saved, "waits", "printed"))
    lines = ([name, _figure(a), _figure(b), _figure(b) / _figure(a)] for name, a, b in pairs)
    return table(["Alignment", "Ontomend (s)", "As printed (s)", "Ratio"], lines)


def _scale(saved: Results) -> str:
    lines = [
        [f"{name}, {size}", *_cells(row, "seconds", "peak_mib", "hermit_calls", "kept"), _left(row)]
        for key, size in (("once", "once"), ("copied", "ten times"))
        for name, row in _rows(saved, "scale", key).items()
    ]
    return table(["Input", "Time (s)", "MiB", "HermiT calls", "Kept", "Left"], lines)


def _rows(saved: Results, part: str, key: str | None = None) -> dict[str, Row]:
    return {
        name: (row[key] if key else row) | {"set": row["set"]}
        for name, row in saved[part].items()
        if "error" not in row
    }


def _searches(saved: Results) -> dict[str, Rows]:
    return {
        "Inv-HS-Tree": _rows(saved, "diagnoses", "inv_hs_tree"),
        "HS-Tree": _rows(saved, "diagnoses", "hs_tree"),
        "Inv-HS-Tree as printed": _rows(saved, "printed"),
    }


def _within(rows: Rows, group: str) -> dict[str, Row]:
    return {name: row for name, row in rows.items() if row["set"] == group}


def _both(these: Rows, those: Rows) -> list[tuple[str, Row, Row]]:
    return [(name, row, those[name]) for name, row in these.items() if name in those]


def _figure(row: Row, key: str = "seconds") -> Figure:
    if "failed" in row or key not in row:
        return Figure(0, math.inf)
    return Figure.of(row[key], row.get("capped", False))


def _ratios(these: Rows, those: Rows, key: str = "seconds") -> list[Figure]:
    return [_figure(a, key) / _figure(b, key) for _, a, b in _both(these, those)]


def _greatest(figures: Sequence[Figure]) -> Figure:
    return Figure(max(each.low for each in figures), max(each.high for each in figures))


def _until(row: Row, count: int, key: str = "seconds") -> Figure:
    """What a search had spent when it had `count` diagnoses, or else when it ended."""
    return _figure(row["found"][count - 1] if len(row["found"]) >= count else row, key)


def _at_end(row: Row | None) -> list[object]:
    return [_figure(row), len(row["found"]), _figure(row, "hermit_calls")] if row else [""] * 3


def _cells(row: Row, *keys: str) -> list[object]:
    return [_figure(row, key) if key in row and "failed" not in row else "" for key in keys]


def _left(row: Row) -> object:
    """The unsatisfiable classes of an output, or why they cannot be counted."""
    if "status" not in row:
        return "capped" if row.get("capped") else "failed"
    words = {"inconsistent": "inconsistent", "not_dl": "not OWL 2 DL"}
    return words.get(row["status"], row["unsatisfiable"])
