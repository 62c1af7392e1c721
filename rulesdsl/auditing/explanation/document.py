"""Accounts of fixings as plain data. The ledger stores it, so a later version may only add to it."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from rulesdsl import __version__
from rulesdsl.auditing.explanation.listed import ListedTerms, finish
from rulesdsl.auditing.explanation.rows import InputRows
from rulesdsl.auditing.explanation.rules import rules_of
from rulesdsl.auditing.explanation.working import WorkingWriter, digits
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.run import Determined, Run
from rulesdsl.engine.values.parameters import is_overridden, setting_on
from rulesdsl.facts.rulebook_facts import fingerprint
from rulesdsl.facts.structure import step_keyword
from rulesdsl.functions.showing import exact_text, show
from rulesdsl.graph.formulas import Aggregate
from rulesdsl.graph.rulebook import Level, Rulebook
from rulesdsl.graph.types import UNITS, Kind, Scalar, Type
from rulesdsl.output.diagnostics import problem_record
from rulesdsl.output.listing import text_of
from rulesdsl.output.results import Fixing, fixings_of
from rulesdsl.problems import Problem
from rulesdsl.tracing.accounts import Account, Attempt, other_rows, untraced
from rulesdsl.tracing.figures import Figure, Terms
from rulesdsl.tracing.reads import Role
from rulesdsl.wording.anchors import anchor
from rulesdsl.wording.rules import Rules, span_words
from rulesdsl.wording.voice import ProseVoice

Document: TypeAlias = dict[str, Any]
FORMAT = 1
_MOST_OF_ONE_VALUE = 6
_MOST_TOLD_IN_ROUNDS = 10


def document(
    run: Run, determined: Sequence[Determined], accounts: Sequence[Account], warnings: Sequence[Problem]
) -> Document:
    found = draft(run, determined, accounts, warnings)
    finish(found)
    return found


def draft(
    run: Run, determined: Sequence[Determined], accounts: Sequence[Account], warnings: Sequence[Problem]
) -> Document:
    """The document as `listed.py` describes a draft of it."""
    rulebook = run.rulebook
    others = other_rows(run, accounts)
    writer = _Writer(run, InputRows(run, set(others).union(*(account.fates for account in accounts))))
    fixings = list(map(writer.fixing, fixings_of(rulebook, determined), accounts))
    return {
        "format": FORMAT,
        "engine": __version__,
        "rulebook": {
            "id": rulebook.id,
            "title": rulebook.title,
            "source": rulebook.source,
            "fingerprint": fingerprint(rulebook),
        },
        "date": str(run.job.days[-1]),
        "warnings": list(map(problem_record, [*warnings, *untraced(accounts)])),
        "fixings": fixings,
        "other_rows": writer.rows.of_no_fixing(others),
        "inputs": writer.rows.summary(),
        "rules": rules_of(accounts, writer.english),
    }


def published_type(rulebook: Rulebook, benchmark: str) -> Type:
    unit = rulebook.benchmarks[benchmark].rounding.unit
    return Type(Kind.NUMBER, None if unit == "number" else unit)


def _what_became_of(level: Level, attempt: Attempt | None, account: Account) -> str:
    if level.value is None:
        return "not adopted"
    if account.outcome.at.today not in level.span:
        return f"in force only {span_words(level.span)}"
    if attempt is None:
        return "not reached"
    if account.outcome.level is level:
        return "applied"
    return "no value" if attempt.missing else "threshold not met"


class _Voice(ProseVoice):
    """As on the pages, a parameter is followed by its value."""

    figures = True


class _Writer:
    def __init__(self, run: Run, rows: InputRows) -> None:
        self.rows = rows
        self._run = run
        self._book = run.rulebook
        self.english = Rules(run.rulebook, _Voice())
        self._working = WorkingWriter(run, rows, self._where)
        self._said: dict[object, str] = {}
        self._settings: dict[tuple[str, Coordinates], tuple[tuple[object, ...], Document]] = {}
        self._texts_of = cache(self._all_texts)

    def fixing(self, fixing: Fixing, account: Account) -> Document:
        benchmark = account.outcome.benchmark
        type = published_type(self._book, benchmark.name)
        exact = None if account.unrounded is None else account.unrounded / UNITS[benchmark.rounding.unit]
        short = exact is not None and max(abs(exact.numerator), exact.denominator).bit_length() < 1000
        rows, statistics = self.rows.of_fixing(account, type)
        return {
            "benchmark": fixing.benchmark,
            "title": benchmark.title,
            "key": dict(fixing.key),
            "status": fixing.status,
            "value": None if fixing.value is None else text_of(fixing.value),
            "unit": benchmark.rounding.unit,
            "level": fixing.level,
            "reason": fixing.reason,
            "unrounded": None if exact is None else show(account.unrounded, type),
            "exact": str(exact) if short else None,
            "rounding": self.english.rounding(benchmark.rounding) + ".",
            "publish_at": text_of(fixing.publish_at) or None,
            "columns": {name: text_of(cell) for name, cell in fixing.columns.items()},
            "levels": [self._level(level, account) for level in benchmark.levels],
            "notes": [
                {"name": value.name, "value": self._show(found, value.formula.type)} for value, found in account.notes
            ],
            "values": self._values(account),
            "parameters": self._parameters(account),
            "fixings_read": self._fixings(account),
            "aggregates": self._aggregates(account),
            "over_days_or_keys": [
                {"formula": node.text, **self._where(at), "role": role.word, "count": count}
                | {"result": self._show(result, node.type)}
                for (node, at), (result, role, count) in account.reads.generated.items()
                if role > Role.CONSULTED
            ],
            "inputs": statistics,
            "rows": rows,
            "figures": [
                {"level": level, "formula": figure.node.text, **self._where(figure.at), "role": role.word}
                for level, role, figure in account.looks
            ],
            "number_columns": self.rows.number_columns,
            "working": self._working_of(account),
            "rounds": self._rounds(account),
        }

    def _rounds(self, account: Account) -> list[Document]:
        """Past the first few, only how many rounds there were and what came of them."""
        found: dict[tuple[object, ...], Document] = {}
        for figure in account.figures.values():
            for step, rounds in figure.rounds():
                entry: Document = {
                    "set": figure.tracer.owners[step],
                    "step": step_keyword(step),
                    **self._where(rounds.at),
                }
                entry |= {"group": rounds.group, "count": len(rounds.told), "outcome": rounds.outcome}
                entry["each"] = rounds.told if len(found) < _MOST_TOLD_IN_ROUNDS else []
                found.setdefault((step, rounds.at, rounds.group), entry)
        return list(found.values())

    def _working_of(self, account: Account) -> Document | None:
        if not account.attempts or (working := account.attempts[-1].working) is None:
            return None
        outcome, value = account.outcome, self._run.evaluator.value
        rounding = outcome.benchmark.rounding
        assert outcome.value is not None
        last_place = Fraction(10) ** int(outcome.value.as_tuple().exponent)
        return {
            "steps": self._working.steps(working),
            "cuts": list(map(self._working.cut, working.cuts)),
            "rounding_step": digits(value(rounding.step, outcome.at) if rounding.step else last_place),
            "rounding_mode": value(rounding.mode, outcome.at),
        }

    def _show(self, value: Scalar, type: Type) -> str:
        return show(value, type, self._run.evaluator.clock.zone)

    def _where(self, at: Coordinates) -> Document:
        return {"date": str(at.day) if at.day else None, "key": self._run.space.keys_at(at)}

    def _level(self, level: Level, account: Account) -> Document:
        attempt = next((each for each in account.attempts if each.level is level), None)
        if level.value and level not in self._said:
            self._said[level] = self.english.say(level.value)
        return {
            "id": level.id,
            "title": level.title,
            "cite": level.about.cite,
            "result": _what_became_of(level, attempt, account),
            "formula": level.value.text if level.value else None,
            "rule": self._said.get(level),
            "thresholds": [
                {
                    "name": check.test.name,
                    "formula": check.test.condition.text,
                    "holds": check.holds,
                    "figures": check.figures,
                }
                for check in (attempt.checks if attempt else ())
            ],
            "missing": attempt.missing if attempt else "",
            "anchor": anchor("level", account.outcome.benchmark.name, level.id),
            "tallies": list(map(self._working.tally, attempt.tallies)) if attempt else [],
        }

    def _values(self, account: Account) -> list[Document]:
        """A value that is read on many days is shown on the first few."""
        shown = []
        seen: Counter[str] = Counter()
        for (key, at), (found, _) in account.reads.values.items():
            value = self._book.values[key]
            seen[key] += 1
            if seen[key] <= _MOST_OF_ONE_VALUE and all(value is not noted for noted, _ in account.notes):
                shown.append(
                    {
                        "name": value.name,
                        **self._where(at),
                        "value": self._show(found, value.formula.type),
                        "formula": value.formula.text,
                    }
                )
        return shown

    def _parameters(self, account: Account) -> list[Document]:
        found: dict[tuple[object, ...], Document] = {}
        for (name, at), value in account.reads.parameters.items():
            if (name, at) not in self._settings:
                self._settings[name, at] = self._setting(name, at, value)
            entry, setting = self._settings[name, at]
            found[entry] = dict(setting)
        return [found[entry] for entry in sorted(found, key=lambda entry: entry[:1])]

    def _setting(self, name: str, at: Coordinates, value: Scalar) -> tuple[tuple[object, ...], Document]:
        """What tells it from others, with the parameter's place in the rulebook first, and what is said of it."""
        parameter, keys = self._book.parameters[name], self._run.space.keys_at(at)
        overridden = is_overridden(parameter, [keys[dimension] for dimension in parameter.by])
        return (list(self._book.parameters).index(name), *keys.values(), str(value)), {
            "name": name,
            "key": keys,
            "from": str(first) if (first := setting_on(parameter, at.day).first) != date.min else None,
            "value": self._show(value, parameter.type),
            "overridden": overridden,
            "placeholder": parameter.placeholder and not overridden,
            "cite": parameter.about.cite,
        }

    def _fixings(self, account: Account) -> list[Document]:
        return [
            {
                "benchmark": name,
                **self._where(at),
                "key": {each: self._run.space.keys_at(at)[each] for each in self._book.benchmarks[name].by},
                "value": None if value is None else self._show(value, published_type(self._book, name)),
                "level": level,
                "role": role.word,
                "from": "history" if at.today < self._run.fixings.first_day else "this run",
            }
            for (name, at), (value, level, role) in account.reads.fixings.items()
        ]

    def _aggregates(self, account: Account) -> list[Document]:
        found: dict[tuple[str, Coordinates], Document] = {}
        for (node, at), (result, role) in sorted(account.reads.aggregates.items(), key=lambda read: -read[1].role):
            if role > Role.CONSULTED and (node.text, at) not in found:
                figure = account.figures[node, at]
                found[node.text, at] = {
                    "formula": node.text,
                    "function": node.function,
                    **self._where(at),
                    "role": role.word,
                    "result": self._show(result, node.type),
                    "count": len(figure.positions),
                    "terms": self._terms(figure) if role == Role.USED else [],
                }
        return list(found.values())

    def _terms(self, figure: Figure) -> ListedTerms | list[Document]:
        if (terms := figure.terms) is None:
            return []
        values, weights = self._texts_of(figure.node, terms)
        return ListedTerms(figure.positions, values, weights, terms.behind(figure.positions))

    def _all_texts(self, node: Aggregate, terms: Terms) -> tuple[Sequence[str | None], Sequence[str | None]]:
        """The value and the weight of each term, for all the days and keys that were traced together."""
        values: Sequence[str | None] = [None] * terms.rows.frame.height
        weights = values
        if node.value and terms.values:
            values = self.rows.shower.cells(terms.values, node.value.type)
            if terms.values.series.has_nulls():
                values = [show(None, node.value.type) if text is None else text for text in values]
        if terms.weights:
            weights = [None if weight is None else exact_text(weight) for weight in terms.weights]
        return values, weights
