"""Where each column of each set was declared. The graph knows a column's type, and not this."""

import re
from typing import TypeAlias

from rulesdsl.authoring.editor.layout import Word
from rulesdsl.syntax.tree import Entries, Text

# Each column, with the keys that declare it: several, for sets that are put end to end. The `as` of a join or of a
# neighbouring row stands under its name and a dot.
Origins: TypeAlias = dict[str, tuple[Text, ...]]


class Columns:
    """The columns of a rulebook's tree, which has its templates written out and has passed the schema."""

    def __init__(self, root: Entries) -> None:
        self._root = root
        self._stages: dict[str, list[Origins]] = {}

    def of(self, source: str) -> Origins:
        """The columns of the input or set that this text starts with, moved or not."""
        named = re.match(r"[\s(]*(\w+)", source)
        name = named[1] if named else ""
        if name in self._root.section("inputs"):
            return {key.text: (key,) for key, _ in self._root["inputs"][name]["columns"]}
        return self._stages_of(name)[-1]

    def everywhere(self) -> set[str]:
        sources = (*self._root.section("inputs").keys, *self._root.section("sets").keys)
        return {column for source in sources for column in self.of(source)}

    def at_hand(self, word: Word) -> Origins:
        """The columns that a formula may read where this word stands, with those that its own step makes."""
        match word.trail:
            case ("inputs", str(name), *_):
                return self.of(name)
            case ("sets", str(name), "steps", int(index), *_) if name in self._root.section("sets"):
                stages = self._stages_of(name)
                if index + 1 < len(stages):
                    return self._made(self._root["sets"][name]["steps"].items[index], stages[index]) | stages[index]
        return {}

    def listed(self, word: Word) -> list[Origins]:
        """If a column's bare name belongs where this word stands, the columns of each set that must have it."""
        if word.is_key:
            return []
        match word.keys:
            case ("inputs", _, "unique"):
                return [self.at_hand(word)]
            case ("sets", _, "steps", "group", "per") | ("sets", _, "steps", "trim", "weight"):
                return [self.at_hand(word)]
            case ("sets", _, "steps", "replay", "per" | "time"):
                return [self.at_hand(word)]
            case ("sets", _, "steps", "join", "on"):
                return [self.at_hand(word), self.of(word.owner.text("set"))]
            case ("sets", name, "steps", "join", "as_of", "since" | "before" | "per"):
                steps = self._root.section("sets").section(name).listed("steps")
                joins = [step.section("join") for index, step in enumerate(steps) if index == word.trail[3]]
                return [self.of(join.text("set")) for join in joins]
        return []

    def _stages_of(self, name: str) -> list[Origins]:
        """A set's columns at its source, and after each step."""
        if name not in self._stages:
            self._stages[name] = [{}]  # what a set that is made from itself finds
            written = self._root.section("sets").section(name)
            columns: Origins = {}
            for source in written.listed("from"):
                for column, keys in self.of(source.text).items():
                    columns[column] = tuple(dict.fromkeys((*columns.get(column, ()), *keys)))
            stages = [columns]
            for step in written.listed("steps"):
                stages.append(self._made(step, stages[-1], lasting=True) | self._kept(step, stages[-1]))
            self._stages[name] = stages
        return self._stages[name]

    def _kept(self, step: Entries, before: Origins) -> Origins:
        replay = step.section("replay")
        if "group" in step:
            named = step["group"].listed("per")
        elif "replay" in step and replay.text("emit") != "orders":
            named = [*replay.listed("per"), replay["time"]]
        else:
            return before
        kept = {"date", *self._root.section("dimensions").keys, *(node.text for node in named)}
        return {name: keys for name, keys in before.items() if name in kept}

    def _made(self, step: Entries, before: Origins, lasting: bool = False) -> Origins:
        """The columns that a step adds. With `lasting`, not those that are gone when it ends."""
        neighbour = step.section("preceding" if "preceding" in step else "following")
        keys = [*step.section("derive").keys.values(), *neighbour.section("derive").keys.values()]
        keys += [key for key, _ in step.section("group") if key.text != "per"]
        keys += step.section("rank").listed("as") + step.section("solve").listed("for")
        if not lasting:
            keys += step.section("repeat").section("update").keys.values()
        made: Origins = {key.text: (key,) for key in keys}
        if "as" in neighbour:
            made |= _under(neighbour["as"], before | made)
        if "join" in step:
            made |= _under(step["join"]["as"], self.of(step["join"].text("set")))
        return made


def _under(alias: Text, columns: Origins) -> Origins:
    return {f"{alias.text}.": (alias,)} | {f"{alias.text}.{name}": keys for name, keys in columns.items()}
