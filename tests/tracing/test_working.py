"""The working, as text and as a workbook that LibreOffice recalculates."""

import io
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import rulesdsl
from rulesdsl.functions.rounding import MODES
from tests.books import benchmarks, book, table

DAY = "2024-04-01"
INPUT = "inputs: {t: {columns: {date: date, who: text, x: number, w: number}}}\n"
ROWS = [(DAY, "=1+1", 4, 1), (DAY, "B", 1, 3), (DAY, "C", 2, 2), (DAY, "D", 9, 2)]
TRIMMED = """
sets:
  s: {from: t, steps: [{trim: {by: x, weight: w, lowest: 2, highest: 2, straddling: '"pro_rata"'}}]}
  each_one: {from: t, steps: [{group: {per: [who], total: sum(w)}}]}
"""
# Worked out by hand from ROWS.
RESULTS = {
    "mean(x of t weighted by w)": 29 / 8,
    "mean(x of s weighted by w)": 9 / 4,
    "median(x of t)": 3,
    "median(x of t weighted by w)": 2,
    "quantile(x of t weighted by w, 37.5%)": 1.5,
    'quantile(x of t, 50%, "upper")': 4,
    "interpolated_quantile(x of t, 25%)": 1.75,
    "sum_of_largest(x of t, 2) - count(t)": 9,
    "product(x / w of t)": 6,
    "last(x of t by w) + first(x of t by w) * -min(x of t)": -3,
    'stdev(x of t where x < 3, "population")': 0.5,
    "round_to(sqrt(max(x of t)) / 8, 0.25) + power(2, 3)": 8.5,
    "sum(day_of(day) * 2 of calendar_days(today, today + 19 days))": 420,
    "days_between(today, 2024-04-11) / 4": 2.5,
}
# Of -0.125 and of 0.135, to two places.
ROUNDED = {
    "half_up": (-0.13, 0.14),
    "half_down": (-0.12, 0.13),
    "half_even": (-0.12, 0.14),
    "half_ceiling": (-0.12, 0.14),
    "half_floor": (-0.13, 0.13),
    "up": (-0.13, 0.14),
    "down": (-0.12, 0.13),
    "ceiling": (-0.12, 0.14),
    "floor": (-0.13, 0.13),
}


def explained(body, rows=ROWS):
    return rulesdsl.explain(book(INPUT + TRIMMED + body), {"t": table("date,who,x,w", rows)}, date=DAY)


def words(explanation):
    return " ".join(explanation.to_text().split())


def test_the_figures_are_put_into_the_formula():
    said = words(explained("values: {top: max(x of t)}\n" + benchmarks(b="(top - mean(x of t)) / -2")))
    assert "top = max(x of t) = 9" in said
    assert "(top - mean(x of t)) / -2 = (9 - 4) / (-2) = -2.5" in said


def test_a_trim_shows_its_cuts_and_the_terms_their_shares():
    explanation = explained(benchmarks(b="mean(x of s weighted by w)"))
    said = words(explanation)
    assert "the cuts fall at a running total of 2 and of 6" in said
    assert "B 1 3 3 1 kept 3 C 2 2 5 2 kept 4 =1+1 4 1 6 1 kept 2 D 9 2 8 0 trimmed 5" in said
    assert "=1+1 4 1 25% 2 B 1 1 25% 3 C 2 2 50% 4" in said
    assert "<td>50%</td>" in explanation.to_html()


def test_a_no_fix_shows_the_groups_that_a_later_threshold_counts():
    said = words(
        explained("""
benchmarks:
  b:
    levels: [{id: a, thresholds: {rows: count(t) > 9, busy: count(each_one where total > 2) > 1}, value: 1}]
    rounding: {unit: number, places: 0, mode: half_up}
""")
    )
    assert "=1+1 1 no B 3 yes C 2 no D 2 no" in said


def test_a_corrected_fixing_shows_what_changed(tmp_path):
    rules = book(f"""{INPUT}benchmarks:
  b:
    levels: [{{id: a, value: sum(x of t)}}]
    rounding: {{unit: number, places: 1, mode: half_up}}
    publication: {{corrections: {{within: 1h}}}}
""")
    ledger = rulesdsl.Ledger(tmp_path / "ledger")
    ledger.publish(rules, {"t": table("date,who,x,w", ROWS)}, date=DAY, now="10:00")
    mended = table("date,who,x,w", [(DAY, "D", 3, 2), *ROWS[:3]])
    ledger.correct(rules, {"t": mended}, date=DAY, reason="Mistyped", now="10:30")
    explanation = ledger.explain(date=DAY)
    changed = explanation.data["fixings"][0]["correction"]["rows"]
    assert [(row["change"], row["line"], row["cells"]["x"]) for row in changed] == [("before", 5, "9"), ("now", 2, "3")]
    assert all("It was 16.0 by level a" in form for form in (explanation.to_text(), explanation.to_html()))


def test_a_stored_explanation_without_working_shows_in_every_form(tmp_path):
    stored = Path(__file__).parents[1] / "ledger" / "format-1.ledger"
    explanation = rulesdsl.Ledger(shutil.copy(stored, tmp_path)).explain("torf", date=DAY)
    assert all("The terms of" in form for form in (explanation.to_text(), explanation.to_html()))
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(explanation.to_xlsx())).get_sheet_by_index(1).to_python()
    assert "stored without its working" in sheet[1][0]


def without_results(workbook, old="", new=""):
    """So that nothing but a recalculation can give them. `old` becomes `new` in each sheet."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            if "worksheets/sheet" in name:
                text = re.sub("</f><v>[^<]*</v>", "</f>", text).replace(old, new)
            target.writestr(name, text)
    return buffer.getvalue()


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_workbook_arrives_at_its_fixings(tmp_path, cli):
    assert set(ROUNDED) == set(MODES)
    ties = "".join(
        f"  {mode}{n}: {{levels: [{{id: a, value: {value}}}], rounding: {{unit: number, places: 2, mode: {mode}}}}}\n"
        for mode in ROUNDED
        for n, value in enumerate(("-1 / 8", "0.1 + 0.035"))
    )
    sums = benchmarks(**{f"b{n}": formula for n, formula in enumerate(RESULTS)}).replace(
        "80, mode: floor", "6, mode: up"
    )
    assert cli("explain", "torf", "--sample", "--date", "2024-04-03", "--out", tmp_path / "torf.xlsx")[0] == 0
    workbooks = {
        "sums": without_results(explained(sums + ties).to_xlsx()),
        "torf": without_results((tmp_path / "torf.xlsx").read_bytes()),
        "edited": without_results(explained(sums).to_xlsx(), "<v>9</v>", "<v>13</v>"),
    }
    for name, content in workbooks.items():
        (tmp_path / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
    subprocess.run([*command, *(f"{name}.xlsx" for name in workbooks)], cwd=tmp_path, check=True, capture_output=True)

    def sheet(name, index):
        return CalamineWorkbook.from_path(tmp_path / "done" / f"{name}.xlsx").get_sheet_by_index(index).to_python()

    def fixings(name):
        return [row for row in sheet(name, 0) if row[3] in ("agrees", "differs")]

    expected = [*RESULTS.values(), *(value for pair in ROUNDED.values() for value in pair)]
    assert [row[2] for row in fixings("sums")] == pytest.approx(expected, abs=1e-12)
    assert [row[3] for row in fixings("torf")] == ["agrees"] * 3
    assert fixings("edited")[0][2:4] == [37 / 8, "differs"]
    assert "=1+1" in (cell for row in sheet("sums", 1) for cell in row)
    assert "days_between has no spreadsheet form" in str(sheet("sums", len(RESULTS)))


@pytest.mark.parametrize(
    ("condition", "said"),
    [
        ("size = 3", "false, as `size` is 2 (not 3)"),
        ("size != 3", "true, as `size` is 2 (not 3)"),
        ("size = 2", "true, as `size` is 2"),
        ("size >= 3", "false, as `size` is 2 (less than 3)"),
        ("not size > 1", "false, as `size` is 2 (more than 1)"),
        ("size > 4 or size < 1", "false, as `size` is 2 (at most 4), and `size` is 2 (at least 1)"),
    ],
)
def test_a_branch_is_told_as_a_choice_and_not_as_a_failure(condition, said):
    rules = "parameters: {size: 2}\n" + benchmarks(b=f"if {condition} then 1 else 5")
    (fixing,) = rulesdsl.explain(book(rules), date="2020-01-01").data["fixings"]
    assert fixing["working"]["steps"][-1]["choices"] == [f"`{condition}` is {said}"]


def test_a_term_names_the_file_of_each_line_where_an_input_has_several(tmp_path):
    (tmp_path / "t").mkdir()
    for name, x in (("early.csv", 1), ("late.csv", 2)):
        (tmp_path / "t" / name).write_text(f"date,who,x,w\n{DAY},A,{x},{x}\n")
    explanation = rulesdsl.explain(book(INPUT + TRIMMED + benchmarks(b="sum(total of each_one)")), tmp_path, date=DAY)
    assert "A 3 t early.csv:2; t late.csv:2" in words(explanation)
