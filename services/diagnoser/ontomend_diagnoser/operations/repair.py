"""Repairing alignments, or ontologies that have none: what to give up, and the files without it."""

import math
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, replace

from ontomend_common.documents import Document
from ontomend_common.errors import Caveat, Failure, Reason
from ontomend_diagnoser.alignments import Alignment, Cell, Format
from ontomend_diagnoser.alignments.cells import MappingKey, mapping_of
from ontomend_diagnoser.alignments.quality import quality
from ontomend_diagnoser.operations import proofs, reasons, removals
from ontomend_diagnoser.operations.job import Job
from ontomend_diagnoser.operations.results import OUT_OF_ORDER, About, Proof, Removal, Repair
from ontomend_diagnoser.problem.instance import UNRELATED, ProblemInstance
from ontomend_diagnoser.problem.mappings import Mappings, show
from ontomend_diagnoser.problem.network import Network
from ontomend_diagnoser.problem.problem import AlignmentSource, Problem
from ontomend_diagnoser.reasoner.statements import Axioms

# The optimum may be out of reach, and the search for it must leave time for the reasons.
_SHARE_FOR_THE_OPTIMUM = 0.8
# The verdict before the repair may take this many times the timeout of a check in the search.
_TIMEOUTS_FOR_THE_VERDICT_BEFORE = 6

Prune = Callable[[ProblemInstance, Set[MappingKey]], Mapping[int, str]]
"""Given the mappings to keep, the positions of cells to drop at once, each with the evidence."""


@dataclass(frozen=True, slots=True)
class RepairOptions:
    """Mirrors `ontomend.diagnoser.v1.RepairRequest`, which explains each field."""

    optimal: bool = False
    keep: Sequence[AlignmentSource] = ()
    explain: bool = False
    reference: AlignmentSource | None = None
    format: Format | None = None
    for_report: bool = False
    weaken: bool = False
    write_removed: bool = False

    @property
    def needs_reasons(self) -> bool:
        return self.explain or self.for_report or self.write_removed


def repair(
    job: Job, problem: Problem, options: RepairOptions, prune: Prune | None = None
) -> Repair:
    """The best repair that can be had in time, of what `prune` leaves."""
    if not problem.alignments:
        return _repair_ontologies(job, problem, options)
    to_keep = Network([source.read() for source in options.keep])
    reference = options.reference.read() if options.reference else None
    confirmed = {mapping_of(cell): cell for cell in to_keep.cells if not cell.no_meaning}

    # A cell that is pruned has played its part, so it is no cause for a strict refusal.
    instance = job.open(replace(problem, strict=False), directions=options.weaken)
    mappings = instance.suspects.mappings
    assert mappings is not None
    evidence = prune(instance, confirmed.keys()) if prune else {}
    refuted = removals.drop_refuted(instance, mappings, evidence) if evidence else []
    instance.problem = problem
    instance.refuse_if_strict()
    caveats = [*to_keep.caveats, *_absent(confirmed, mappings)]
    mappings.network.conversion_caveats(options.format)  # Refuse before the search.

    proof, why = _solve(instance, options, _protected(mappings, confirmed), is_refined=bool(prune))
    if prune and not options.needs_reasons:
        why = reasons.known_conflicts(instance, proof.removed)
    result = spell_out(instance, proof, why, options, refuted)
    result = replace(result, caveats=[*result.caveats, *caveats])
    result = _written(result, mappings.network, problem, options, is_refined=bool(prune))
    return compared(result, mappings.network, reference) if reference else result


def spell_out(
    instance: ProblemInstance,
    proof: Proof,
    why: removals.Reasons,
    options: RepairOptions,
    refuted: Sequence[Removal] = (),
    rejected: Set[int] = frozenset(),
) -> Repair:
    """A choice of suspects in words, with all that it must say of itself. It has no files yet.

    The `refuted` were pruned before the search, and a person `rejected` some of the suspects.
    """
    instance.table.effort.activity = "Writing the result"
    caveats, kept = instance.caveats, []
    if mappings := instance.suspects.mappings:
        forced = removals.of_mappings(instance, mappings, proof.removed, why, rejected)
        by_position = {each.positions[0]: each for each in (*forced, *refuted)}
        removed = [by_position[position] for position in sorted(by_position)]
        kept = removals.kept_cells(mappings.network, removed)
    else:
        removed = removals.of_axioms(instance, proof.removed, why, rejected)
    if proof.lower_bound is not None:
        counted = (each.cost for each in (removed if proof.optimal else refuted))
        bound = math.fsum([*counted, 0 if proof.optimal else proof.lower_bound])
        proof = replace(proof, lower_bound=bound)
    if not proof.in_order and not proof.optimal:
        message = "Time was short, so a removal may be more trusted than all it conflicts with."
        caveats.append(Caveat(OUT_OF_ORDER, message))
    unexplained = sum(not (each.explanation or each.evidence or each.rejected) for each in removed)
    if options.needs_reasons and unexplained:
        message = f"Time ran out before {unexplained:,} of the removals had their reason."
        caveats.append(Caveat("unexplained_removals", message, unexplained))
    return Repair(
        proof,
        removed,
        kept,
        ignored=instance.ignored_cells,
        caveats=caveats,
        coverage=instance.coverage,
        about=_about(instance) if options.for_report else None,
        engine_version=instance.table.engine_version,
    )


def _repair_ontologies(job: Job, problem: Problem, options: RepairOptions) -> Repair:
    for_alignments = {
        "--keep": options.keep,
        "--reference": options.reference,
        "--format": options.format,
        "--weaken": options.weaken,
        "--removed": options.write_removed,
    }
    if flag := next((flag for flag, value in for_alignments.items() if value), None):
        raise Failure(Reason.INVALID_REQUEST, f"`{flag}` needs an alignment to repair.")
    instance = job.open(problem)
    proof, why = _solve(instance, options, frozenset())
    result = spell_out(instance, proof, why, options)
    gone = Axioms(tuple(sorted(proof.removed)))
    repaired = [
        Document.of(each.document.name, instance.table.rewrite(at, gone, Axioms()))
        for at, each in enumerate(problem.ontologies)
    ]
    return replace(result, repaired=repaired)


def _solve(
    instance: ProblemInstance,
    options: RepairOptions,
    keep: frozenset[int],
    is_refined: bool = False,
) -> tuple[Proof, removals.Reasons]:
    stated = instance.suspects
    if options.weaken:
        instance.restart(stated.in_directions(instance.soundness.trusted), instance.soundness)
    keep &= frozenset(instance.suspects.by_trust)
    # The optimum has costs of its own, and an order that the caller gave is followed strictly.
    by_merit = is_refined and not (options.optimal or instance.problem.fault_probabilities)
    proof = proofs.default_repair(
        instance, keep, proofs.merits_of(instance.suspects) if by_merit else None
    )
    if options.optimal:
        share = _SHARE_FOR_THE_OPTIMUM if options.needs_reasons else 1
        proof = proofs.optimal_repair(instance, proofs.costs_of(stated), keep, proof, share)
    if options.needs_reasons and proof.removed and instance.memory.knows_diagnosis(proof.removed):
        return proof, reasons.of_removals(instance, proof.removed)
    return proof, {}


def _written(
    result: Repair, network: Network, problem: Problem, options: RepairOptions, is_refined: bool
) -> Repair:
    """The result with its files. Plain cells get one only in a network, or in a named format."""
    if options.write_removed:
        result = replace(result, removed_mapping_set=removals.mapping_set(network, result.removals))
    is_network, required = len(network.alignments) > 1, problem.requirements
    if not (is_network or options.format or problem.alignments[0].document):
        return result
    # A plain repair gives the input's bytes less the removed cells. Any other names its source.
    curated = required.conservativity, required.one_to_one, options.weaken, options.write_removed
    derived = is_network or is_refined or any(curated)
    gone, weakened = removals.edits(result.removals)
    files = network.write(gone, (), options.format, weakened, derived)
    lost = network.conversion_caveats(options.format, gone)
    result = replace(result, caveats=[*result.caveats, *lost])
    if is_network:
        return replace(result, repaired=files, format=options.format)
    format = options.format or network.alignments[0].format
    return replace(result, content=files[0].content, format=format)


def compared(result: Repair, network: Network, reference: Alignment) -> Repair:
    """The result with how well it matches a reference alignment."""
    before, caveats = quality(network.cells, reference.cells), [*result.caveats]
    if not before.recall:
        message = "The reference shares no mapping with the alignment. Check that it is theirs."
        caveats.append(Caveat(UNRELATED, message))
    right = {*map(mapping_of, reference.cells)}
    return replace(
        result,
        removals=[
            replace(each, in_reference=mapping_of(each.cells[0]) in right)
            for each in result.removals
        ],
        caveats=[*caveats, *reference.caveats],
        quality_before=before,
        quality_after=quality(result.kept, reference.cells),
    )


def _about(instance: ProblemInstance) -> About:
    instance.table.effort.activity = "Counting the faults before the repair"
    soundness, required = instance.soundness, instance.soundness.required
    suspects: Sequence[int] = instance.suspects.by_trust
    if mappings := instance.suspects.mappings:  # With those that were pruned, and each one whole.
        trusted = frozenset(soundness.trusted)
        suspects = [axiom for axiom in mappings.by_confidence() if axiom not in trusted]
    unexcused = replace(required, excused_classes=())
    timeout = _TIMEOUTS_FOR_THE_VERDICT_BEFORE * soundness.timeout(suspects)
    before = replace(soundness, required=unexcused).all_faults(suspects, timeout=timeout)
    counts = len(before.unsatisfiable_classes), len(required.excused_classes)
    return About.of(instance.problem, before.status, *counts)


def _protected(mappings: Mappings, confirmed: Mapping[MappingKey, Cell]) -> frozenset[int]:
    """The axioms that must be kept. To keep an equivalence is to keep both its directions."""
    if not confirmed:
        return frozenset()
    return frozenset(
        part
        for axiom, whole in mappings.cells.items()
        for part, cell in mappings.directions.get(axiom, {axiom: whole}).items()
        if mapping_of(cell) in confirmed or mapping_of(whole) in confirmed
    )


def _absent(confirmed: Mapping[MappingKey, Cell], mappings: Mappings) -> list[Caveat]:
    if not confirmed:
        return []
    directions = (cell for each in mappings.directions.values() for cell in each.values())
    present = {*map(mapping_of, mappings.network.cells), *map(mapping_of, directions)}
    if not (absent := [cell for key, cell in confirmed.items() if key not in present]):
        return []
    message = f"The alignment lacks {len(absent):,} of the mappings to keep. None was added."
    return [Caveat("kept_mappings_absent", message, len(absent), show(absent[0]))]
