"""Every field of the graph either reaches the fingerprint, or is listed here as having no meaning of its own."""

import importlib
import pkgutil

import pytest
from attrs import fields, has

from rulesdsl import graph
from rulesdsl.graph import formulas as f
from rulesdsl.graph import provenance as p
from rulesdsl.graph import rulebook as r
from rulesdsl.graph import sets as s
from rulesdsl.graph import types as t

# Written by structure.py, or told as a fact by rulebook_facts.py or set_facts.py. Each is listed once.
CARRIED = {
    f.Constant: "value",
    f.Key: "dimension",
    f.Cell: "column",
    f.ParameterRef: "name",
    f.ValueRef: "name",
    f.FixingRef: "benchmark level",
    f.Attribute: "of dimension name",
    f.Neighbour: "of dimension step",
    f.PreviousDue: "benchmark dimension",
    f.Apply: "name given",
    f.Definition: "name arguments outline about",
    r.Schedule: "first last every",
    f.Move: "target date keys implied",
    f.Call: "function overload arguments",
    f.Aggregate: "function source value where weight by options per others",
    f.Test: "name condition span about",
    f.Value: "name formula about",
    p.About: "description cite assumptions called",
    p.Provision: "id title out_of_scope restates",
    p.Span: "first last",
    s.InputRows: "name",
    s.SetRef: "name",
    s.MovedSet: "source date keys pooled",
    s.Union: "sources",
    s.Each: "dimension",
    s.Sequence: "function arguments",
    s._Step: "about",
    s.Bound: "limit included",
    s.Window: "on opens closes carry",
    s.Eligible: "tests",
    s.Derive: "column",
    s.Pick: "latest per by",
    s.Group: "per columns",
    s.AsOf: "moment since before per oldest",
    s.Join: "other on alias as_of",
    s.Preceding: "per by alias columns following",
    s.Rank: "per by name ties",
    s.Repeat: "until most_rounds columns tests",
    s.Solve: "unknown equation per low high places",
    s.Trim: "by per lowest highest weight straddling",
    s.Replay: "per time order is_bid price size enters resets best_quotes",
    s.Pipeline: "name source steps about",
    r.DayRule: "year month day from_easter weekday nth or_next_monday first_year last_year",
    r.CalendarRules: "about weekend country market subdivision categories closed open based_on",
    r.DimensionValue: "name span published aliases attributes about",
    r.Dimension: "name values listed_in schedule attributes about",
    r.Setting: "first values about",
    r.Parameter: "name type by settings placeholder operating about",
    r.InputColumn: "name type about optional default aliases choice_aliases "
    "blank_means_every keeps_keys_not_in_force scale",
    r.Input: "name columns about optional unique requirements deadline contributor",
    r.Rounding: "unit places significant mode step about",
    r.Level: "id title span thresholds value values about",
    r.Corrections: "allowed before within threshold follows until decided_by decided_until material about",
    r.OutputColumn: "value rounding",
    r.Publication: "at timing grace approval private corrections columns about",
    r.Benchmark: "name title calendar by span when levels rounding publication values about",
    r.Alert: "name when message operating about",
    r.Rulebook: "id title source span span_about time_zone calendar calendars dimensions parameters inputs sets values "
    "formulas benchmarks alerts provisions about",
    t.Type: "kind unit choices dimension verbatim",
}

# How and where something is written, and what the compiler works out from the fields above.
NO_MEANING = {
    f.Needs: "date dimensions row fixings same_day chained may_fail keys_in_force",
    f._Formula: "type needs place text",
    f.Apply: "body",
    f.Definition: "shown",
    f.Value: "chained local",
    p.About: "place",
    p.Provision: "place",
    s.Shape: "columns needs matched loose own_keys",
    s._RowSet: "shape text",
    s._Step: "shape",
    s.Sequence: "overload",
    s.Derive: "places",
    s.Join: "own_keys",
    f.Aggregate: "row_keys",
    r.DayRule: "text",
    r.Dimension: "varies",
    r.Parameter: "overridden",
    r.InputColumn: "headed",
    r.Input: "of_fixings",
    r.Sources: "root texts links",
    r.Rulebook: "order sources lints",
}


def graph_classes():
    for found in pkgutil.iter_modules(graph.__path__, "rulesdsl.graph."):
        for held in vars(importlib.import_module(found.name)).values():
            if isinstance(held, type) and has(held) and held.__module__ == found.name:
                yield held


@pytest.mark.parametrize("kind", list(graph_classes()), ids=lambda kind: kind.__name__)
def test_every_field_is_accounted_for(kind):
    declared = [field.name for field in fields(kind) if not field.inherited]
    listed = CARRIED.get(kind, "").split() + NO_MEANING.get(kind, "").split()
    assert sorted(declared) == sorted(listed), "Put a new field in the fingerprint and CARRIED, or in NO_MEANING."
