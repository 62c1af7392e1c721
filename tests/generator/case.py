"""A rulebook, its data and the days to run."""

from datetime import date
from pathlib import Path

import yaml
from attrs import frozen


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):
    def ignore_aliases(self, data):
        return True


@frozen(repr=False)
class Case:
    rulebook: dict  # dicts, lists and strings, as the YAML has them
    inputs: dict  # CSV text by input name, `history` too
    first: date
    last: date

    def to_yaml(self):
        return yaml.dump(self.rulebook, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=10_000)

    def write(self, folder):
        """Writes rulebook.yaml and data/NAME.csv into `folder`, and gives the rulebook's path."""
        data = Path(folder, "data")
        data.mkdir(parents=True, exist_ok=True)
        for earlier in data.glob("*.csv"):
            earlier.unlink()  # an earlier case's `history` would be read as this one's
        for name, text in self.inputs.items():
            (data / f"{name}.csv").write_text(text, encoding="utf-8")
        path = Path(folder, "rulebook.yaml")
        path.write_text(self.to_yaml(), encoding="utf-8")
        return path

    def __repr__(self):
        files = [f"# data/{name}.csv\n{text}" for name, text in self.inputs.items()]
        return "\n".join([f"# --from {self.first} --to {self.last}\n{self.to_yaml()}", *files])
