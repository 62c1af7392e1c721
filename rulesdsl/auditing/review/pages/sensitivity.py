"""How far the fixings move when each placeholder and each assumed choice is varied."""

from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import ceil

from attrs import evolve

from rulesdsl.auditing.review.parts import Page, rounded
from rulesdsl.auditing.review.period import Period
from rulesdsl.engine.jobs import Job, Progress, plan
from rulesdsl.engine.run import Run
from rulesdsl.facts.rulebook_facts import parameter_values
from rulesdsl.graph.rulebook import Parameter
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.output.listing import Cell
from rulesdsl.output.results import fixings_of
from rulesdsl.output.units import size_of
from rulesdsl.problems import RulesError
from rulesdsl.wording.voice import counted


def sensitivity_page(period: Period, job: Job, placeholders: Collection[str], progress: Progress | None) -> Page:
    """Runs the job again for each variant. `placeholders` are those that its fixings read."""
    page = Page("sensitivity", "Sensitivity")
    variants: list[tuple[str, Parameter]] = []
    unvaried: list[Sequence[Cell]] = []
    for parameter in job.rulebook.parameters.values():
        if parameter.operating or not (parameter.placeholder or _is_assumed(parameter)):
            continue
        if parameter.placeholder and parameter.name not in placeholders and not parameter.overridden:
            unvaried.append((parameter.name, "no fixing read it"))
        elif own := list(_variants(parameter)):
            variants += own
        else:
            unvaried.append((parameter.name, "it has no evident alternative: try `rulesdsl impact --sweep`"))
    rows: list[Sequence[Cell]] = []
    moving: dict[str, None] = {}
    for done, (how, varied) in enumerate(variants):
        if progress:
            progress("varying parameters", done, len(variants))
        try:
            effects = list(_effects(period, job, varied))
        except RulesError as error:
            unvaried.append((varied.name, f"the run is refused if it is {how}: `{error.problems[0].code}`"))
            continue
        value = parameter_values(varied, varied.settings[-1].values)
        changed = [effect for effect in effects if any(effect[1:])]
        rows += [(varied.name, how, value, *effect) for effect in changed or [("all", 0, 0, 0, 0, None, None, None)]]
        if changed:
            moving[varied.name] = None
    note = (
        "The period is run again with one parameter changed, on every date and key. A number is "
        "halved and doubled, a whole number staying whole. The moves are sizes, over the fixings that moved."
    )
    columns = "parameter varied to benchmark moved changed_level became_no_fix became_fixed mean_move largest_move unit"
    page.table("sensitivity", "Each placeholder and assumed choice, varied", columns, rows, note, 200)
    if unvaried:
        page.table("not-varied", "Not varied", "parameter why", unvaried)
    page.blocks.append("An assumption that no parameter holds is not varied. The methodology's page lists them all.")
    if moving:
        page.attention.append(f"The fixings depend on figures or choices that are assumed: {_names(moving)}.")
    elif rows:
        page.happened.append(f"No fixing moved under {counted(len(rows), 'variant')} of what the rulebook assumes.")
    return page


def _names(names: Collection[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _is_assumed(parameter: Parameter) -> bool:
    return bool(parameter.about.assumptions or any(setting.about.assumptions for setting in parameter.settings))


def _variants(parameter: Parameter) -> Iterator[tuple[str, Parameter]]:
    """Each alternative that differs from the parameter, with the words for it."""
    changes: list[tuple[str, Callable[[Scalar], Scalar]]] = []
    kind = parameter.type.kind
    if kind == Kind.TEXT:
        changes = [("another choice", partial(_chosen, choice)) for choice in parameter.type.choices or ()]
    elif kind == Kind.FLAG:
        changes = [("reversed", lambda flag: None if flag is None else not flag)]
    elif kind in (Kind.NUMBER, Kind.DURATION):
        is_whole = not parameter.type.unit and all(
            value.denominator == 1 for value in parameter.all_values if isinstance(value, int | Fraction)
        )
        changes = [
            ("halved", partial(_scaled, Fraction(1, 2), is_whole)),
            ("doubled", partial(_scaled, Fraction(2), is_whole)),
        ]
    for how, change in changes:
        settings = tuple(
            evolve(setting, values={key: change(value) for key, value in setting.values.items()})
            for setting in parameter.settings
        )
        varied = evolve(parameter, settings=settings)
        if varied.all_values != parameter.all_values:
            yield how, varied


def _chosen(choice: str, value: Scalar) -> Scalar:
    return choice


def _scaled(factor: Fraction, is_whole: bool, value: Scalar) -> Scalar:
    if not isinstance(value, int | Fraction):
        return value
    return ceil(value * factor) if is_whole else value * factor


def _effects(period: Period, job: Job, varied: Parameter) -> Iterator[Sequence[Cell]]:
    """For each benchmark, what becomes of its fixings. One that is no longer due counts as No Fix."""
    rulebook = evolve(job.rulebook, parameters={**job.rulebook.parameters, varied.name: varied})
    run = Run(plan(rulebook, job.inputs, job.days[0], job.days[-1]))
    after = {(f.date, f.benchmark, *f.key.values()): f for f in fixings_of(rulebook, run.determine(keeps_exact=False))}
    for name, by_key in period.by_benchmark.items():
        sizes: list[Decimal] = []
        unit = ""
        levels = lost = gained = 0
        for old, _ in (each for own in by_key.values() for each in own):
            new = after.get((old.date, name, *old.key.values()))
            if new is None or new.value is None:
                lost += old.value is not None
            elif old.value is None:
                gained += 1
            else:
                levels += old.level != new.level
                if new.value != old.value:
                    size, unit = size_of(rulebook.benchmarks[name].rounding.unit, old.value, new.value)
                    sizes.append(abs(size or Decimal()))
        mean = rounded(sum(map(Fraction, sizes), Fraction()) / len(sizes), 4) if sizes else None
        yield name, len(sizes), levels, lost, gained, mean, max(sizes, default=None), unit or None
