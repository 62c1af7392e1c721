"""An explanation's parts as titled tables, which the text and the page both show."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import compress
from typing import Any, NamedTuple, TypeVar

from rulesdsl.auditing.explanation.listed import Reference, Rows, RowsOfInput, Verdict, by_input
from rulesdsl.functions.showing import show_number
from rulesdsl.output.listing import Cell, Listing
from rulesdsl.output.units import UNIT_SIGNS

T = TypeVar("T")
Fixing = Mapping[str, Any]
_MOST_AGGREGATES = 25
_MOST_PLACES = 3
_ARRIVALS = ("used", "counted", "consulted")


class ByColumn(Sequence[Sequence[Cell]]):
    """A table's rows, held as its columns, which is how text is laid out."""

    def __init__(self, columns: Sequence[Sequence[Cell]]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Sequence[Cell]]:
        return zip(*self.columns, strict=True)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self)[index]
        return [cells[index] for cells in self.columns]


class Section(NamedTuple):
    title: str
    listing: Listing
    remarks: Sequence[str] = ()  # sentences that go before the table
    details: Sequence[Sequence[str]] = ()  # for each row, lines that go under it
    behind: Sequence[Sequence[Reference]] = ()  # for each row, the ids of the input rows that it stands for


def where(entry: Mapping[str, Any], fixing: Fixing, day: str) -> str:
    """An entry's day and keys, as far as they are not the fixing's own."""
    keys = [key for name, key in entry["key"].items() if fixing["key"].get(name) != key]
    if entry["date"] not in (None, day):
        keys.insert(0, entry["date"])
    return " ".join(keys)


def label(fixing: Fixing) -> str:
    return " ".join([fixing["benchmark"], *fixing["key"].values()])


def outcome(fixing: Fixing) -> str:
    if fixing["value"] is None:
        return "No Fix"
    return f"{fixing['value']}{UNIT_SIGNS[fixing['unit']]} by level {fixing['level']}"


def level_details(level: Mapping[str, Any]) -> list[str]:
    checks = [
        f"{each['name']} {'holds' if each['holds'] else 'fails'}: {each['figures']}" for each in level["thresholds"]
    ]
    if level["missing"]:
        checks.append(level["missing"])
    return checks


def provenance(document: Mapping[str, Any]) -> list[tuple[str, str]]:
    record = document.get("record") or {}
    facts = [("Source", document["rulebook"]["source"]), ("Rulebook fingerprint", document["rulebook"]["fingerprint"])]
    return [fact for fact in (*facts, ("Engine", f"rulesdsl {document['engine']}"), *record.items()) if fact[1]]


def closing_sections(document: Mapping[str, Any]) -> list[Section]:
    has_several_records = len({each.get("record") for each in document["inputs"]}) > 1
    counts = []
    for each in document["inputs"]:
        name = f"{each['input']}, in record {each['record']}" if has_several_records else each["input"]
        counts.append((name, each["rows"], each["listed"], each["of_other_days_or_keys"]))
    totals = Section("All input rows", Listing(["input", "rows", "listed here", "not read for these fixings"], counts))
    return [*row_sections(document["other_rows"], "Other rows of"), totals]


class Told(NamedTuple):
    """One of a row's fates, as it is shown."""

    levels: str  # where it met this fate; blank if it met no other
    fate: str
    rule: str
    reason: str


def figure_labels(fixing: Fixing, day: str) -> list[tuple[str, str]]:
    """For each of the fixing's figures, its level and where it was read. Explanations of 1.0.0 list none."""
    return [(each["level"] or "", where(each, fixing, day)) for each in fixing.get("figures", ())]


def fates_told(row: Verdict, labels: Sequence[tuple[str, str]]) -> list[Told]:
    """Each way in which a row was lost, with where it did count. If it was lost nowhere, its one fate says all."""
    fates = row.get("fates", ())
    overall = Told("", row["fate"], row["rule"], row["reason"])
    if all(each["fate"] in _ARRIVALS for each in fates) or (len(fates) == 1 and fates[0]["fate"] == row["fate"]):
        return [overall]
    told = [
        Told(_levels([labels[number] for number in each["figures"]]), each["fate"], each["rule"], each["reason"])
        for each in fates
        # That a row which a level used was counted too goes without saying.
        if not (row["fate"] == "used" and each["fate"] in ("counted", "consulted"))
    ]
    return told if any(each[1:] == overall[1:] for each in told) else [*told, overall._replace(levels="in all")]


def _levels(labels: Sequence[tuple[str, str]]) -> str:
    """As in "level 1, 2; level 3 for 2024-04-01". A level that read many days or keys is named without them."""
    places: dict[str, dict[str, None]] = {}
    for level, place in labels:
        places.setdefault(level, {})[place] = None
    by_place: dict[str, list[str]] = {}
    for level, own in places.items():
        by_place.setdefault("" if "" in own or len(own) > _MOST_PLACES else ", ".join(own), []).append(level)
    said = []
    for place, levels in by_place.items():
        ids = ", ".join(filter(None, levels))
        named = [f"level {ids}" if ids else "", "beside the fixing" if "" in levels else ""]
        said.append(" and ".join(filter(None, named)) + (f" for {place}" if place else ""))
    return "; ".join(said)


def weight_of(row: Verdict) -> str | None:
    """As a share of the whole. Explanations of 1.0.0 have only the weight itself."""
    if share := row.get("share"):
        return str(share)
    return None if row["weight"] is None else show_number(Fraction(row["weight"]), 4)


def for_each_verdict(rows: RowsOfInput, work_out: Callable[[Verdict], T]) -> list[T]:
    """The answer for each row, which is worked out once for the rows that share a verdict."""
    names = list(map(id, rows.verdicts))
    answers = {name: work_out(verdict) for name, verdict in dict(zip(names, rows.verdicts, strict=True)).items()}
    return list(map(answers.__getitem__, names))


def row_sections(rows: Rows, title: str, labels: Sequence[tuple[str, str]] = ()) -> list[Section]:
    """A table for each input that the rows come from. Its name, or that of its one file, follows the title."""

    def shown(verdict: Verdict) -> tuple[str, str | None, str, list[str]]:
        whys = list(map(why_of, fates_told(verdict, labels)))
        if len(whys) == 1:
            return verdict["fate"], weight_of(verdict), whys[0], []
        return verdict["fate"], weight_of(verdict), "", whys

    found = []
    for own in by_input(rows):
        one_file = len(set(own.files)) == 1
        lines: Sequence[Cell] = own.lines if one_file else list(map("{}:{}".format, own.files, own.lines))
        fates, weights, whys, details = zip(*for_each_verdict(own, shown), strict=True)
        names = sorted(own.cells, key=lambda name: _first_filled(own.cells[name]))
        columns = [lines, fates, weights, *(own.cells[name] for name in names), whys]
        listing = filled_columns(["line", "fate", "weight", *names, "why"], columns)
        found.append(Section(f"{title} {own.files[0] if one_file else own.input}", listing, details=details))
    return found


def _first_filled(cells: Sequence[str | None]) -> int:
    return next((index for index, cell in enumerate(cells) if cell is not None), len(cells))


def filled_columns(names: Sequence[str], columns: Sequence[Sequence[Cell]]) -> Listing:
    """A listing of those columns that are not blank. With no rows, of all."""
    if not columns or not columns[0]:
        return Listing(names, [])
    used = [any(cell not in (None, "") for cell in cells) for cells in columns]
    if not any(used):
        return Listing([], [()] * len(columns[0]))
    return Listing(list(compress(names, used)), ByColumn(list(compress(columns, used))))


def why_of(told: Told) -> str:
    if not told.levels and told.fate == "used":
        return told.reason
    opening = f"{told.levels}: {told.fate} " if told.levels else ""
    return f"{opening}[{told.rule}] {told.reason}".rstrip()


def sections(fixing: Fixing, day: str) -> list[Section]:
    """The tables of what a fixing of that day was worked out from. Empty ones are left out."""

    def mark(parameter: Mapping[str, Any]) -> str:
        if parameter["overridden"]:
            return "overridden"
        return "placeholder" if parameter["placeholder"] else ""

    noted = [(each["name"], each["value"]) for each in fixing["notes"]]
    noted += [(name, text or "missing") for name, text in fixing["columns"].items()]
    figures = [
        (each["formula"], where(each, fixing, day), each["count"], each["result"], each["role"])
        for each in (*fixing["over_days_or_keys"], *fixing["aggregates"])
    ]
    if len(figures) > _MOST_AGGREGATES:
        figures[_MOST_AGGREGATES:] = [
            (f"and {len(figures) - _MOST_AGGREGATES:,} more, which the JSON form lists", "", None, "", "")
        ]
    values = [(each["name"], where(each, fixing, day), each["value"], each["formula"]) for each in fixing["values"]]
    relied = [
        (label(each), each["date"], each["value"] or "none", each["level"], each["from"], each["role"])
        for each in fixing["fixings_read"]
    ]
    parameters = [
        (" ".join([each["name"], *each["key"].values()]), each["value"], each["from"], mark(each), each["cite"])
        for each in fixing["parameters"]
    ]
    counts = [
        (each["input"], ", ".join(f"{count:,} {fate}" for fate, count in each["fates"].items()))
        for each in fixing["inputs"]
    ]
    ranges = [
        (each["input"], used["column"], used["lowest"], used["highest"], used["total"])
        for each in fixing["inputs"]
        for used in each["used"]
    ]
    tables = {
        "Noted with the fixing": Listing(["name", "value"], noted),
        "Figures from rows": Listing(["formula", "at", "rows", "result", "role"], figures),
        "Named values": Listing(["name", "at", "value", "formula"], values),
        "Fixings relied on": Listing(["fixing", "date", "value", "level", "from", "role"], relied),
        "Parameters in force": Listing(["parameter", "value", "from", "note", "source"], parameters),
        "Inputs": Listing(["input", "rows"], counts),
        "Range and volume of the rows used": Listing(["input", "column", "lowest", "highest", "total"], ranges),
    }
    return [Section(title, listing.without_blank_columns()) for title, listing in tables.items() if listing.rows]
