"""Inputs declared in a line, and tables as plain lists."""

import re
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction

import pytest

from rulesdsl.graph.provenance import ALWAYS, About
from rulesdsl.graph.rulebook import Dimension, DimensionValue, Input, InputColumn
from rulesdsl.graph.types import Kind, Type
from rulesdsl.problems import Place, RulesError
from rulesdsl.reading.reader import Reader, TextSource

ABOUT = About(Place("rulebook.yaml"))


def dimension(name, values=(), aliases=None, listed_in=None):
    declared = tuple(DimensionValue(v, ALWAYS, True, (aliases or {}).get(v, ()), {}, ABOUT) for v in values)
    return Dimension(name, declared, listed_in, {}, False, ABOUT)


DIMENSIONS = {
    "tenor": dimension("tenor", ["ON", "1W", "1M", "3M", "6M", "12M", "18M"], {"1W": ("SW",), "ON": ("翌日物",)}),
    "bank": dimension("bank", listed_in="panel"),
}


def column(name, written, **more):
    """`written` is a type as a rulebook spells it, or a list of choices."""
    if isinstance(written, list):
        return InputColumn(name, Type(Kind.TEXT, choices=tuple(written)), ABOUT, **more)
    word = written.removeprefix("optional ")
    if word in ("percent", "bp"):
        type_ = Type(Kind.NUMBER, unit=word)
    elif word in DIMENSIONS:
        type_ = Type(Kind.TEXT, dimension=word)
    else:
        type_ = Type(Kind.TEXT, verbatim=True) if word == "verbatim" else Type(Kind(word))
    return InputColumn(name, type_, ABOUT, optional=word != written, **more)


def declare(name="rates", /, unique=(), **columns):
    built = {key: each if isinstance(each, InputColumn) else column(key, each) for key, each in columns.items()}
    return Input(name, built, ABOUT, unique=tuple(unique))


def reader(time_zone="Asia/Tokyo"):
    return Reader(DIMENSIONS, time_zone)


def read(spec, source, options: Mapping[str, str] | None = None, time_zone="Asia/Tokyo"):
    """A string with a line break in it is CSV text."""
    return reader(time_zone).read(spec, _source(source), options)


def listed(table):
    rows = table.rows() if hasattr(table, "rows") else table
    return list(zip(*(rows[name].to_list() for name in rows.names if name != "@row"), strict=True))


def problems(spec, source, options=None, time_zone="Asia/Tokyo"):
    with pytest.raises(RulesError) as caught:
        read(spec, source, options, time_zone)
    return caught.value.problems


def faults(spec, source, options=None):
    return [(p.code, p.place.line if p.place else None) for p in problems(spec, source, options)]


def warnings(spec, source, options=None):
    own = reader()
    own.read(spec, _source(source), options)
    return own.warnings


def one_column(*texts):
    """CSV with the texts in a column `x`."""
    return "n,x\n" + "".join('{},"{}"\n'.format(n, text.replace('"', '""')) for n, text in enumerate(texts))


def values(written, *texts, options=None, time_zone="Asia/Tokyo"):
    return read(declare(n="number", x=written), one_column(*texts), options, time_zone).rows()["x"].to_list()


def refusals(written, *texts, options=None, time_zone="Asia/Tokyo"):
    return [p.code for p in problems(declare(n="number", x=written), one_column(*texts), options, time_zone)]


def utc(text, nanoseconds=0):
    return int(datetime.fromisoformat(text + "+00:00").timestamp()) * 10**9 + nanoseconds


def _source(source):
    return TextSource("data.csv", source) if isinstance(source, str) and "\n" in source else source


def outcome(spec, source, options=None, time_zone="Asia/Tokyo"):
    """The rows, and the codes of the warnings."""
    own = reader(time_zone)
    return listed(own.read(spec, _source(source), options)), [each.code for each in own.warnings]


def offered(problem):
    """The options that a problem's remedy spells out, in its order."""
    return [dict([found]) for found in re.findall(r"`([a-z_]+(?:\.\w+)?)=([^`]*)`", problem.remedy)]


def percent(text):
    return Fraction(text) / 100
