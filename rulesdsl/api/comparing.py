"""Comparing fixings: with those of other rules, and with those that were published."""

from collections.abc import Mapping, Sequence

from attrs import evolve

from rulesdsl.api.rulebooks import Overrides, PathLike, load, spelled
from rulesdsl.api.running import results_of, results_of_run
from rulesdsl.api.supply import PUBLISHED, Day, ReadOptions, Supply, Tables, day_range
from rulesdsl.auditing.published_columns import published_columns, with_output_columns
from rulesdsl.auditing.reconciliation import PublishedFile, Reconciliation, reconciled, results_step_by_step
from rulesdsl.authoring.diff import changes
from rulesdsl.authoring.effects import OLD_RULES, Effect, effects_of
from rulesdsl.authoring.impact import Impact
from rulesdsl.authoring.variant_runs import job_beside, run_after
from rulesdsl.compiler.overrides import override
from rulesdsl.engine.history import fixings_input, read_fixings
from rulesdsl.engine.jobs import Progress, plan
from rulesdsl.facts.rulebook_facts import facts
from rulesdsl.graph.pruning import with_benchmarks
from rulesdsl.problems import Place, RulesError, refusal, warning


def impact(
    old: PathLike,
    new: PathLike | None = None,
    data: PathLike | Tables | None = None,
    *,
    sample: bool = False,
    inputs: Tables | None = None,
    date: Day | None = None,
    start: Day | None = None,
    end: Day | None = None,
    overrides: Overrides | None = None,
    sweep: Mapping[str, Sequence[object]] | None = None,
    read: ReadOptions | None = None,
    progress: Progress | None = None,
) -> Impact:
    """Replays the data under the old rules and the new: `new`, or `old`, with `overrides` and each value of `sweep`."""
    if not (new or overrides or sweep) or (sweep and (len(sweep) > 1 or not all(sweep.values()))):
        remedy = "Give a second rulebook, --set NAME=VALUE, or one --sweep NAME=VALUE,VALUE."
        raise refusal("bad-usage", "It is not clear what the change is.", None, remedy)
    given = spelled(overrides)
    before = load(old)
    # Every variant is made from one compiled rulebook, so that their runs can share figures.
    plain = load(new) if new else before
    after = override(plain, given)
    swept = [spelled({name: value}) for name, values in (sweep or {}).items() for value in values]
    variants = {", ".join(map("=".join, each.items())): override(plain, given | each) for each in swept}
    if not variants:
        variants = {"new rules": after}
    supply = Supply.of(old, data, sample, inputs, read)
    tables = supply.read(before, progress, also=tuple(after.inputs))
    asked = day_range(date, start, end)
    job = plan(before, tables, *asked)
    latest = run_after(None, job)
    runs = {OLD_RULES: results_of_run(latest, progress)}
    effects: list[Effect] = []
    if new:
        tables = supply.read(after, progress, also=tuple(before.inputs))
    for label, rules in variants.items():
        latest = run_after(latest, job_beside(job, rules, tables, *asked))
        runs[label] = results_of_run(latest, progress)
        effects += effects_of(label, before, runs[OLD_RULES], rules, runs[label])
    edits = [str(change) for change in changes(facts(before), facts(after))]
    edits += [f"`{name}` is tried at {', '.join(each[name] for each in swept)}." for name in sweep or ()]
    warnings = dict.fromkeys(warning for results in runs.values() for warning in results.warnings)
    waterfalls: dict[str, list[str]] = {}
    for benchmark in (*before.benchmarks.values(), *after.benchmarks.values()):
        waterfalls.setdefault(benchmark.name, []).extend(level.id for level in benchmark.levels)
    return Impact(tuple(effects), tuple(warnings), before.title, edits, runs, waterfalls)


def reconcile(
    rulebook: PathLike,
    data: PathLike | Tables | None = None,
    *,
    published: object,
    sample: bool = False,
    inputs: Tables | None = None,
    date: Day | None = None,
    start: Day | None = None,
    end: Day | None = None,
    overrides: Overrides | None = None,
    read: ReadOptions | None = None,
    progress: Progress | None = None,
    step_by_step: bool = False,
) -> Reconciliation:
    """Compares a run with a file or table of published fixings, which `read` calls `published`.

    With `step_by_step`, each day builds on what was published before it, and not on the run's own results.
    """
    compiled = load(rulebook, overrides)
    days = day_range(date, start, end)
    supply = Supply.of(rulebook, data, sample, inputs, read)
    tables = supply.read(compiled, progress, also=(PUBLISHED,))
    plain = fixings_input(compiled, PUBLISHED)
    spec = with_output_columns(plain, compiled)
    assert tables.reader is not None
    reader = tables.reader
    earlier = len(reader.warnings)
    try:
        table = reader.read(spec, published, supply.options_for(PUBLISHED))
    except RulesError as error:
        # An output column that cannot be read must not keep the values from being compared.
        del reader.warnings[earlier:]
        spec, table = plain, reader.read(plain, published, supply.options_for(PUBLISHED))
        fault = error.problems[0]
        reader.warnings.append(warning("not-compared", f"Only values are compared. {fault.message}", fault.place))
    theirs = read_fixings(compiled, spec, table, reader.warnings, False)
    if not theirs:
        remedy = f"Its `benchmark` column must name one of: {', '.join(compiled.benchmarks)}."
        raise refusal(
            "no-rows", "The published file has no fixing of this rulebook.", Place(str(published)[:200]), remedy
        )
    job = plan(compiled, evolve(tables, warnings=(*tables.warnings, *reader.warnings[earlier:])), *days)
    needed = evolve(job, rulebook=with_benchmarks(compiled, {name for name, _ in theirs}))
    results = results_step_by_step(needed, theirs, progress) if step_by_step else results_of(needed, progress)
    return reconciled(job, results, PublishedFile(theirs, published_columns(compiled, spec, table)), *days)
