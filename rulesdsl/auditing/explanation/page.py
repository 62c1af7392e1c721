"""An explanation as one HTML page."""

from collections.abc import Mapping
from typing import Any

from rulesdsl.auditing.explanation import sections, shown_working
from rulesdsl.auditing.explanation.listed import Verdict, by_input, finish
from rulesdsl.output.pages import render


def as_page(document: Mapping[str, Any], rules_page: str) -> str:
    """`rules_page` is the address of the methodology's page, or blank."""
    anchors = {}
    for rule in document.get("rules", ()):
        names = [step["name"] for step in rule["steps"]]
        anchors[rule["name"]] = rule["anchor"]
        for step in rule["steps"]:
            # A fate does not say which of two windows it means.
            anchors[f"{rule['name']}: {step['name']}"] = (step if names.count(step["name"]) == 1 else rule)["anchor"]
    fixings = [{"value": each["value"], "rows": _rows(each, document["date"])} for each in document["fixings"]]
    finish(document)
    return render(
        "explanation.html",
        "explanation.js",
        document=document,
        tables={"fixings": fixings, "anchors": anchors},
        rules_page=rules_page,
        s=sections,
        w=shown_working,
    )


def _rows(fixing: sections.Fixing, day: str) -> list[dict[str, Any]]:
    """What the page's script lists and plots."""
    labels = sections.figure_labels(fixing, day)

    def shown(verdict: Verdict) -> dict[str, Any]:
        return {"weight": sections.weight_of(verdict), "told": sections.fates_told(verdict, labels)}

    return [
        {name: row[name] for name in ("id", "input", "file", "line", "fate", "cells", "plotted")} | told
        for own in by_input(fixing["rows"])
        for row, told in zip(own.records(), sections.for_each_verdict(own, shown), strict=True)
    ]
