"""An explanation's parts as titled tables, which the text and the page both show."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from rulesdsl.output.listing import Listing
from rulesdsl.output.units import UNIT_SIGNS

Fixing = Mapping[str, Any]
_MOST_AGGREGATES = 25


class Section(NamedTuple):
    title: str
    listing: Listing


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
    counts = [
        (each["input"], each["rows"], each["listed"], each["of_other_days_or_keys"]) for each in document["inputs"]
    ]
    totals = Section("All input rows", Listing(["input", "rows", "listed here", "not read for these fixings"], counts))
    return [*row_sections(document["other_rows"], "Other rows of"), totals]


def row_sections(rows: Sequence[Mapping[str, Any]], title: str) -> list[Section]:
    """A table for each input that the rows come from. Its name, or that of its one file, follows the title."""
    found = []
    for name in dict.fromkeys(row["input"] for row in rows):
        own = [row for row in rows if row["input"] == name]
        columns = list(dict.fromkeys(column for row in own for column in row["cells"]))
        one_file = len({row["file"] for row in own}) == 1
        listed = []
        for row in own:
            line = row["line"] if one_file else f"{row['file']}:{row['line']}"
            listed.append((line, row["fate"], row["weight"], *map(row["cells"].get, columns), _why(row)))
        listing = Listing(["line", "fate", "weight", *columns, "why"], listed).without_blank_columns()
        found.append(Section(f"{title} {own[0]['file'] if one_file else name}", listing))
    return found


def _why(row: Mapping[str, Any]) -> str:
    return str(row["reason"]) if row["fate"] == "used" else f"[{row['rule']}] {row['reason']}"


def sections(fixing: Fixing, day: str) -> list[Section]:
    """The tables of what a fixing of that day was worked out from. Empty ones are left out."""

    def where(entry: Mapping[str, Any]) -> str:
        keys = [key for name, key in entry["key"].items() if fixing["key"].get(name) != key]
        if entry["date"] not in (None, day):
            keys.insert(0, entry["date"])
        return " ".join(keys)

    def mark(parameter: Mapping[str, Any]) -> str:
        if parameter["overridden"]:
            return "overridden"
        return "placeholder" if parameter["placeholder"] else ""

    noted = [(each["name"], each["value"]) for each in fixing["notes"]]
    noted += [(name, text or "missing") for name, text in fixing["columns"].items()]
    figures = [
        (each["formula"], where(each), each["count"], each["result"], each["role"])
        for each in (*fixing["over_days_or_keys"], *fixing["aggregates"])
    ]
    if len(figures) > _MOST_AGGREGATES:
        figures[_MOST_AGGREGATES:] = [
            (f"and {len(figures) - _MOST_AGGREGATES:,} more, which the JSON form lists", "", None, "", "")
        ]
    values = [(each["name"], where(each), each["value"], each["formula"]) for each in fixing["values"]]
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
