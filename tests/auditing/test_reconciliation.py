"""`reconcile`."""

import csv

import pytest

import rulesdsl
from rulesdsl.auditing.reconciliation import listing_of
from tests.books import book, edit, table


def test_reconcile(cli, tmp_path):
    rulebook = rulesdsl.new(tmp_path / "book")
    published = tmp_path / "published.csv"
    rulesdsl.run(rulebook, sample=True).write(published)
    assert cli("reconcile", rulebook, "--sample", "--published", published)[0] == 0
    edit(published, "5.2044", "5.2000")
    edit(published, "2024-04-03,my-rate,1M", "2024-04-05,my-rate,1M")
    code, output, _ = cli("reconcile", rulebook, "--sample", "--published", published, "--format", "csv")
    found = [(row["date"], row["difference"], row["finding"]) for row in csv.DictReader(output.splitlines())]
    assert (code, found) == (
        1,
        [("2024-04-02", "0.44", "differs"), ("2024-04-03", "", "only computed"), ("2024-04-05", "", "only published")],
    )


INPUT = "inputs: {t: {columns: {date: date, x: number}}}\n"
DAYS = [f"2024-04-0{day}" for day in range(1, 7)]


def test_output_columns_no_fixes_and_trailing_zeros(cli, tmp_path):
    rulebook = book(f"""{INPUT}benchmarks:
  b:
    levels: [{{id: a, value: mean(x of t) * 1%}}]
    rounding: {{unit: percent, places: 3, mode: half_up}}
    publication:
      columns:
        top: {{value: max(x of t) * 1%, rounding: {{unit: percent, places: 2, mode: half_up}}}}
        code: {{value: '"B"'}}
""")
    (tmp_path / "t.csv").write_text(f"date,x\n{DAYS[0]},1\n{DAYS[0]},2\n{DAYS[2]},3\n")
    published = tmp_path / "theirs.csv"
    published.write_text(f"date,value,top,code\n{DAYS[0]},1.5,2.5,B\n{DAYS[1]},2,2,B\n{DAYS[2]},3.1,3,C\n")
    arguments = "reconcile", rulebook, "--input", f"t={tmp_path / 't.csv'}", "--published", published, "--format", "csv"
    code, output, said = cli(*arguments)
    names = "column", "computed", "published", "difference", "reason"
    assert [tuple(map(row.get, names)) for row in csv.DictReader(output.splitlines())] == [
        ("top", "2.00", "2.50", "-50", ""),
        ("value", "", "2.000", "", "Computed as No Fix. Level a: `t` has no rows."),
        ("value", "3.000", "3.100", "-10.0", ""),
        ("code", "B", "C", "", ""),
    ]
    assert (code, said.splitlines()[-1]) == (1, "1 agree; 3 differences; 1 only published.")
    edit(published, "2.5,B", "high,B")
    assert "Only values are compared" in cli(*arguments)[2]


@pytest.mark.parametrize("earlier", ["growth", "index"])
def test_one_bad_step_of_a_chain_is_one_finding(earlier):
    rulebook = book(f"""{INPUT}values:
  growth: if today = {DAYS[0]} then 100 else {earlier}[date = today - 1 day] * (1 + only(x of t))
benchmarks:
  index:
    levels: [{{id: a, value: growth}}]
    rounding: {{unit: number, places: 2, mode: half_up}}
""")
    # The third day has 122 for 121, and each later one is a tenth more than the last.
    published = table("date,value", zip(DAYS, ("100", "110", "122", "134.2", "147.62", "162.38"), strict=True))
    data = {"t": table("date,x", [(day, "0.1") for day in DAYS])}
    assert len(rulesdsl.reconcile(rulebook, data, published=published).differences) == 4
    (found,) = rulesdsl.reconcile(rulebook, data, published=published, step_by_step=True).differences
    assert (str(found.date), found.computed, found.published) == (DAYS[2], 121, 122)


def test_a_time_agrees_however_it_is_written_and_no_heading_hides_a_key():
    rulebook = book(f"""{INPUT}dimensions: {{unit: [A]}}
benchmarks:
  b:
    by: [unit]
    levels: [{{id: a, value: only(x of t) * 1%}}]
    rounding: {{unit: percent, places: 0, mode: half_up}}
    publication: {{columns: {{cut_off: '11:00'}}}}
""")
    published = table("date,unit,value,cut_off", [(DAYS[0], "A", 2, "11:00")])
    found = rulesdsl.reconcile(rulebook, {"t": table("date,x", [(DAYS[0], 3)])}, published=published)
    (row,) = listing_of(found).records()
    assert (row["unit"], row["difference"], row["reconcile_unit"]) == ("A", "100", "bp")
