"""What a fixing rests on, by which two determinations of the same value are told apart."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

from rulesdsl import __version__
from rulesdsl.engine.run import Run
from rulesdsl.ledger.accounting import DayAccounts
from rulesdsl.ledger.evidence import job_of, rulebook_of
from rulesdsl.ledger.records import Identity, Journal, identity, stored_identity
from rulesdsl.ledger.store import canonical
from rulesdsl.output.results import fixings_of
from rulesdsl.problems import RulesError


class Basis(NamedTuple):
    """A fixing's rows and parameters, apart from where in which file they stood."""

    rows: list[str]
    parameters: dict[str, Any]  # by name and key

    def differs_from(self, other: "Basis") -> bool:
        """A parameter that only one has read is no difference: a later rulebook may give a figure a name."""
        shared = self.parameters.keys() & other.parameters.keys()
        return self.rows != other.rows or any(self.parameters[each] != other.parameters[each] for each in shared)


def bases_in(explanation: Mapping[str, Any], fixings: Collection[Identity]) -> dict[Identity, Basis]:
    """The basis of each of these fixings that the explanation has."""
    day = date.fromisoformat(explanation["date"])
    found = {}
    for explained in explanation["fixings"]:
        each = stored_identity(day, explained)
        if each in fixings:
            found[each] = _basis_of(explained)
    return found


def recorded_bases(journal: Journal, number: int, fixings: Collection[Identity]) -> dict[Identity, Basis]:
    """Of fixings of one record, as this engine explains them: another version may have told a row's fate otherwise."""
    body = journal.body(number)
    explanation = journal.blob(body["explanation"])
    stored = bases_in(explanation, fixings)
    if body["engine"] == __version__:
        return stored
    sources, evidence = journal.blob(body["sources"]), journal.blob(body["evidence"])
    try:
        run = Run(job_of(rulebook_of(sources, body["overrides"]), evidence, date.fromisoformat(explanation["date"])))
        determined = run.determine()
        identities = map(identity, fixings_of(run.rulebook, determined))
        again = DayAccounts(run, dict(zip(identities, determined, strict=True))).document(fixings)
    except RulesError:
        return stored
    return stored | bases_in(again, fixings)


def _basis_of(explained: Mapping[str, Any]) -> Basis:
    rows = sorted(
        canonical([row["input"], row["fate"], row["cells"]]) for row in explained["rows"] if row["fate"] != "excluded"
    )
    parameters: dict[str, Any] = {}
    for each in explained["parameters"]:
        parameters.setdefault(canonical([each["name"], each["key"]]), []).append(each["value"])
    return Basis(rows, parameters)
