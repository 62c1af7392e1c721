"""`reconcile`, on the rulebook that `new` writes."""

import csv

import rulesdsl
from tests.books import edit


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
