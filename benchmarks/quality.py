"""How much more right `refine` makes an alignment: `python -m benchmarks.quality DATA`.

matchers    Each output's F-measure as matched, and after `repair`, `refine` and LogMap's repair.
references  How much of each reference alignment `refine` drops.
cost        The processor time of `refine` and of `repair`, as whole processes.

The exit status is 1 if a result of `refine` is not proven, or if the judge finds a fault in one.
docs/benchmarks.md has the method and the figures.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median

from benchmarks import results
from benchmarks.judge import Cell, Judge, NoVerdict, read_cells
from benchmarks.results import WORK, Results, Row, replace_file, table
from benchmarks.stopwatch import timed
from benchmarks.tools import JAVA, JAVA_SOURCES, logmap_jar, unpacked
from ontomend import Client

PARTS = ("matchers", "references", "cost")
STAGES = {"input": "As matched", "repair": "`repair`", "logmap": "LogMap", "refine": "`refine`"}
_LOGMAP_OUTPUTS = WORK / "logmap"
_SECONDS, _TIMED_OF_EACH_SET, _TIMED_RUNS = 300, 3, 5
_CONVERSE = {"<": ">", ">": "<"}


@dataclass(frozen=True, order=True)
class Task:
    """One matcher's output for one pair of ontologies."""

    set: str
    ontologies: tuple[Path, ...]
    matcher: str
    alignment: Path
    reference: Path

    @property
    def name(self) -> str:
        return f"{self.set} {self.alignment.name.partition('.')[0]}".lower().replace(" ", "-")


def matched(data: Path) -> list[Task]:
    """The outputs that have a reference. Those with the same ontologies are next to each other."""
    conference, anatomy, later = data / "conference", data / "anatomy", data / "later"
    return [
        *sorted(_by_pair("Conference 2011", conference / "alignments", conference)),
        *sorted(_by_pair("Conference 2018", later / "conference", conference)),
        *sorted(_anatomy("Anatomy 2011", anatomy / "alignments", anatomy)),
        *sorted(_anatomy("Anatomy 2022-23", later / "anatomy", anatomy)),
        *sorted(_by_pair("DISO", data / "diso" / "alignments", data / "diso")),
        *sorted(_mse(data / "mse")),
    ]


def references(data: Path) -> list[Task]:
    """Each reference alignment, as if a matcher had found it."""
    tracks = {task.reference: (task.set.split()[0], task.ontologies) for task in matched(data)}
    pair = tuple(data / f"large/ontologies/{each}.ofn.gz" for each in ("mondo-isa", "doid-2018"))
    tracks[data / "large/alignments/mondo-doid.sssom.tsv.gz"] = "Mondo-DOID", pair
    return [Task(track, pair, "", path, path) for path, (track, pair) in tracks.items()]


def _by_pair(name: str, alignments: Path, track: Path) -> Iterator[Task]:
    for alignment in alignments.iterdir():
        matcher, *pair = alignment.stem.rsplit("-", 2)
        ontologies = tuple(next(track.glob(f"ontologies/{each}.owl*")) for each in pair)
        if (reference := track / "references" / f"{'-'.join(pair)}.rdf").exists():
            yield Task(name, ontologies, matcher, alignment, reference)


def _anatomy(name: str, alignments: Path, track: Path) -> Iterator[Task]:
    ontologies, reference = (track / "mouse.owl", track / "human.owl"), track / "reference.rdf"
    for alignment in alignments.iterdir():
        yield Task(name, ontologies, alignment.name.partition(".")[0], alignment, reference)


def _mse(track: Path) -> Iterator[Task]:
    for alignment in (track / "alignments").iterdir():
        matcher, number = alignment.stem.split("-")
        ontologies = tuple(sorted(track.glob(f"ontologies/{number}-*")))
        yield Task("MSE", ontologies, matcher, alignment, track / "references" / f"{number}.rdf")


def f_measure(cells: Iterable[Cell], reference: Iterable[Cell]) -> float:
    """A mapping counts once, in whichever direction it is written."""
    found, expected = (
        {min((s, t, r), (t, s, _CONVERSE.get(r, r))) for s, t, r, _ in each}
        for each in (cells, reference)
    )
    return 2 * len(found & expected) / (len(found) + len(expected))


def run_logmap(tasks: Sequence[Task]) -> None:
    """Have LogMap repair, in one JVM, each alignment that it has not tried yet."""
    tried = _LOGMAP_OUTPUTS / "tried.txt"
    names = set(tried.read_text().split()) if tried.exists() else set()
    requests = [
        (*map(unpacked, (*task.ontologies, task.alignment)), _LOGMAP_OUTPUTS / task.name)
        for task in tasks
        if task.name not in names
    ]
    if requests:
        _LOGMAP_OUTPUTS.mkdir(parents=True, exist_ok=True)
        subprocess.run(
            [*JAVA, "-cp", logmap_jar(), JAVA_SOURCES / "LogMap.java"],
            input="".join("\t".join(map(str, each)) + "\n" for each in requests).encode(),
            stdout=subprocess.DEVNULL,
            cwd=_LOGMAP_OUTPUTS,
            check=True,
        )
        replace_file(tried, "\n".join(names.union(task.name for task in tasks)).encode())


def matcher_rows(tasks: Sequence[Task], saved: Results) -> Iterator[Row]:
    """Each operation has its own service, so that neither finds the other's verdicts cached."""
    run_logmap(tasks)
    with Client() as repairs, Client() as refinements, Judge(WORK / "judge") as judge:
        for task in tasks:
            row, cells = {"matcher": task.matcher}, {"input": read_cells(unpacked(task.alignment))}
            for stage, call in ("repair", repairs.repair), ("refine", refinements.refine):
                started = time.perf_counter()
                result = call(
                    *task.ontologies,
                    unpacked(task.alignment),
                    set_aside_faults=True,
                    ignore_missing_imports=True,
                    timeout=_SECONDS,
                )
                row[f"{stage} seconds"] = time.perf_counter() - started
                replace_file(
                    output := saved.output(f"quality-{stage}", task.name), result.alignment
                )
                cells[stage] = read_cells(output)
            set_aside = [axiom.functional for axiom in result.set_aside]
            row["proven"] = result.verified and result.minimal
            row["judged"] = _judged(judge, task, set_aside, cells["refine"])

            theirs = _LOGMAP_OUTPUTS / f"{task.name}.rdf"
            row["logmap failed"] = not theirs.exists()
            kept = {
                cell[:2] for cell in (read_cells(theirs) if theirs.exists() else cells["input"])
            }
            cells["logmap"] = [c for c in cells["input"] if c[:2] in kept or c[1::-1] in kept]
            reference = read_cells(task.reference)
            yield row | {stage: f_measure(cells[stage], reference) for stage in STAGES}


def _judged(judge: Judge, task: Task, set_aside: Sequence[str], cells: Sequence[Cell]) -> str:
    try:
        background = judge.background(task.ontologies, set_aside)
        fault = background.new_fault(background.axioms(cells))
    except NoVerdict as error:
        return f"unjudged: {error}"
    if not fault and background.unread:
        return f"unjudged: Konclude does not read {', '.join(background.unread)}"
    return f"faulty: {fault}" if fault else "confirmed"


def reference_rows(tasks: Sequence[Task], saved: Results) -> Iterator[Row]:
    with Client() as client:
        for task in tasks:
            result = client.refine(
                *task.ontologies, task.alignment, ignore_missing_imports=True, timeout=_SECONDS
            )
            row = {"cells": result.cells_before, "meaningless": 0, "evidence": 0, "logic": 0}
            for removal in result.removed:
                grounds = removal.grounds if removal.axiom.functional else "meaningless"
                row[grounds] += len(removal.cells)
            yield row


def cost_rows(tasks: Sequence[Task], saved: Results) -> Iterator[Row]:
    program, flags = Path(sys.executable).with_name("ontomend"), ["--ignore-missing-imports"]
    for task in tasks:
        seconds = defaultdict(list)
        for command in ("repair", "refine") * _TIMED_RUNS:
            files = *task.ontologies, task.alignment, "-o", task.alignment.name
            with tempfile.TemporaryDirectory() as folder:
                before = sum(os.times()[2:4])
                words = [program, command, *files, "--set-aside-faults", *flags]
                timing = timed(words, _SECONDS, Path(folder))
                seconds[command].append(sum(os.times()[2:4]) - before)
            if timing.status:
                raise SystemExit(f"{command} of {task.name} failed: {timing.errors[-1000:]}")
        yield {command: median(runs) for command, runs in seconds.items()}


def timed_tasks(data: Path) -> list[Task]:
    """A few of each set at even steps, and the largest reference."""
    sets = defaultdict(list)
    for task in matched(data):
        sets[task.set].append(task)
    steps = (tasks[:: -(-len(tasks) // _TIMED_OF_EACH_SET)] for tasks in sets.values())
    return [*(task for tasks in steps for task in tasks), references(data)[-1]]


def sections(saved: Results) -> dict[str, str]:
    matchers, dropped, cost = (_grouped(saved[f"quality-{part}"].values(), "set") for part in PARTS)

    def scores(name: str, rows: Sequence[Row]) -> list[object]:
        each = _grouped(rows, "matcher").values()
        means = [{stage: fmean(row[stage] for row in its) for stage in STAGES} for its in each]
        failures = sum(row["logmap failed"] for row in rows)
        notes = {"logmap": f" ({failures} failed)" if failures else ""}
        return [
            f"{name} ({len(rows)})",
            *(f"{fmean(m[stage] for m in means):.3f}{notes.get(stage, '')}" for stage in STAGES),
            f"{min(mean['refine'] - mean['input'] for mean in means):+.3f}",
            sum(row["proven"] for row in rows),
            sum(row["judged"] == "confirmed" for row in rows),
        ]

    def shares(name: str, rows: Sequence[Row]) -> list[object]:
        cells = sum(row["cells"] for row in rows)
        counts = (sum(row[key] for row in rows) for key in ("meaningless", "evidence", "logic"))
        return [name, f"{cells:,}", *(f"{count / cells:.1%}" for count in counts)]

    def ratios(name: str, rows: Sequence[Row]) -> list[object]:
        whole = [row["refine"] / row["repair"] for row in rows]
        served = [row["refine seconds"] / row["repair seconds"] for row in matchers.get(name, ())]
        return [
            name,
            *(f"{f(whole):.2f}" for f in (median, max)),
            f"{median(served):.2f}" if served else "",
        ]

    headers = {
        "refine": ["Set (alignments)", *STAGES.values(), "Least gain", "Proven", "Confirmed"],
        "refine references": [
            "Reference",
            "Cells",
            "Unknown or of two kinds",
            "Refuted",
            "In conflict",
        ],
        "refine cost": ["Set", "Whole process, median", "Whole process, worst", "Served, median"],
    }
    lines = (scores, matchers), (shares, dropped), (ratios, cost)
    return {
        "refine provenance": saved.provenance(f"quality-{part}" for part in PARTS),
        **{
            name: table(header, [line(*each) for each in sets.items()])
            for (name, header), (line, sets) in zip(headers.items(), lines, strict=True)
        },
    }


def _grouped(rows: Iterable[Row], key: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="the folder of the public data")
    parser.add_argument("--case", default="", metavar="PREFIX", help="such as anatomy or diso-aml")
    results.add_arguments(parser, PARTS)
    options = parser.parse_args(arguments)

    saved = Results(options.out)
    plans = (matched, matcher_rows), (references, reference_rows), (timed_tasks, cost_rows)
    for part, (its_tasks, its_rows) in zip(PARTS, plans, strict=True):
        if options.tables_only or part not in (options.part or PARTS):
            continue
        key = f"quality-{part}"
        due = [
            task
            for task in its_tasks(options.data.resolve())
            if task.name.startswith(options.case)
            and not (options.resume and saved.has_current(key, task.name))
        ]
        for task, row in zip(due, its_rows(due, saved), strict=True):
            saved.put(key, task.name, row | {"set": task.set})
            print(f"{part} {task.name} {row.get('judged', '')}", file=sys.stderr)
    results.publish(sections(saved), results.PAGE if options.update_docs else None)
    rows = saved["quality-matchers"].values()
    return int(any(not row["proven"] or row["judged"].startswith("faulty") for row in rows))


if __name__ == "__main__":
    sys.exit(main())
