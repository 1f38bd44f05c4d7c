"""The sentence that says what a demand did."""

from spp.graphs.timetable import Timetable
from spp.model.processes import has_unit_costs
from spp.model.stepping import Journey, Outcome, Timeline
from spp.wording import counted

from . import booking_story
from .booking_story import BookingStory
from .naming import short

MODEL = (
    "Travellers ask for trips between random nodes. If the shortest path fits the budget C, its "
    "edges are used up, until the intact network has fallen apart. Press Next demand, or"
)


def amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def tell(timeline: Timeline, outcome: Outcome | None, unit: str = "") -> str:
    """Say what happened; without an outcome, what this is."""
    _, node, edge = timeline.graph.words
    if outcome is None:
        if timeline.end == 0:
            return f"No demand can be served with these settings. Click two {node}s to see why."
        return booking_story.MODEL if isinstance(timeline.graph, Timetable) else MODEL
    if isinstance(outcome, Journey):
        fate = BookingStory(timeline, outcome, unit).fate()
    else:
        fate = (_service if outcome.served else _refusal)(timeline, outcome, unit)
    refused = outcome.t - 1 - timeline.time_of(timeline.n_served(outcome.t - 1))
    wait = f" (after {counted(refused, 'refused one')})" if refused and outcome.served else ""
    ends = _ends(timeline, outcome)
    sentence = f"Demand {outcome.t:,}{wait}, {ends}, was {fate}"
    if outcome.t < timeline.end:
        return sentence
    left = timeline.graph.n_edges - timeline.n_removed(outcome.t)
    if left == 0:
        return f"{sentence} No {edge} is left."
    return f"{sentence} The run ends with {counted(left, edge)} left that no demand can use."


def unfold(timeline: Timeline, outcome: Outcome, unit: str = "") -> dict[str, str]:
    """Say, for each phase of the animation before the last, only what has been seen by then."""
    asked = f"Demand {outcome.t:,} asks for a trip {_ends(timeline, outcome)}."
    told = {"ends": asked, "search": f"{asked} The search spreads from the origin…"}
    if isinstance(outcome, Journey):
        phases = BookingStory(timeline, outcome, unit).unfold()
        told |= {phase: f"{asked} {words}" for phase, words in phases.items()}
    elif outcome.served:
        kind, measure = _kind(timeline), _measure(timeline, outcome, unit)
        found = f"{asked} {counted(outcome.n_paths, f'{kind} path')} of {measure}"
        drawn = "one is drawn at random" if outcome.n_paths > 1 else "it is taken"
        told |= {"tied": f"{found}…", "chosen": f"{found}: {drawn}…"}
        told["used"] = f"{found}: {drawn}, and travelled…"
    return told


def _ends(timeline: Timeline, outcome: Outcome) -> str:
    labels = timeline.graph.labels
    return f"from {short(labels[outcome.origin])} to {short(labels[outcome.destination])}"


def _kind(timeline: Timeline) -> str:
    return "shortest" if has_unit_costs(timeline.graph) else "cheapest"


def _measure(timeline: Timeline, outcome: Outcome, unit: str) -> str:
    if has_unit_costs(timeline.graph):
        return f"length {outcome.length:,.0f}"
    return f"cost {amount(outcome.length)}{unit}"


def _refusal(timeline: Timeline, outcome: Outcome, unit: str) -> str:
    if outcome.n_paths == 0:
        roots = timeline.run.lineage.roots(timeline.n_removed(outcome.t))
        if roots[outcome.origin] == roots[outcome.destination]:
            return "refused: the destination is unreachable along the arrows."
        return "refused: the destination is unreachable, in another cluster."
    paths = "path has" if outcome.n_paths == 1 else f"paths, {outcome.n_paths:,} of them, have"
    budget = amount(timeline.limit) + ("" if has_unit_costs(timeline.graph) else unit)
    return (
        f"refused as too long: its shortest {paths} {_measure(timeline, outcome, unit)}, "
        f"and the budget is {budget}."
    )


def _service(timeline: Timeline, outcome: Outcome, unit: str) -> str:
    kind = _kind(timeline)
    path = f"its only {kind} path"
    if outcome.n_paths > 1:
        path = f"one of {outcome.n_paths:,} tied {kind} paths"
    served = f"served by {path}, of {_measure(timeline, outcome, unit)}."
    return f"{served} {_damage(timeline, outcome)}."


def _damage(timeline: Timeline, outcome: Outcome) -> str:
    before, after = timeline.n_removed(outcome.t - 1), timeline.n_removed(outcome.t)
    gone, hops = after - before, len(outcome.used)
    if gone == hops:
        words = f"That uses up {counted(gone, 'edge')}"
    else:
        words = f"That takes one unit of capacity from {counted(hops, 'edge')}"
        words += f" and uses up {gone:,}" if gone else ""
    was, now = timeline.run.clusters[[before, after], 0]
    if now < was:
        words += f", and the largest cluster falls from {was:,} to {counted(now, 'node')}"
    return words
