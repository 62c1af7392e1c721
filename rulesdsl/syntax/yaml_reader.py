"""Text to a positioned tree. It reads PyYAML's events, so nothing is constructed and no type is chosen."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import yaml

from rulesdsl.problems import Place, Problem, RulesError, refusal
from rulesdsl.syntax import limits
from rulesdsl.syntax.tree import Entries, Items, Node, Text

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_LINE_END = re.compile("\r\n|[\n\r\x85\u2028\u2029]")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_WIDE_SYNTAX = re.compile(r"^\s*(?:- )?[\w-]*([：\u3000－])")
_QUOTE = "Put the whole text in single quotes, or write `>-` and put the text on the next line."


def read_yaml(text: str, file: str, problems: list[Problem]) -> Node:
    """Slips that leave the document readable go to `problems`; others are raised."""
    return _Reading(text.removeprefix("\ufeff"), file, problems).document()


class _Reading:
    def __init__(self, text: str, file: str, problems: list[Problem]) -> None:
        self.file = file
        self.lines = _LINE_END.split(text)
        self.problems = problems
        self.anchors: dict[str, tuple[Node, int, int]] = {}  # each with its count of nodes and its depth
        self.nodes = 0
        self.deepest = 0
        self.events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)

    def document(self) -> Node:
        if slips := self.bad_characters():
            raise RulesError(*slips[:20])
        try:
            next(self.events)
            if isinstance(next(self.events), yaml.StreamEndEvent):
                raise refusal("yaml-syntax", "The file is empty.", Place(self.file), "Start it with `format: 1`.")
            root = self.node(next(self.events), 0)
            next(self.events)
            if not isinstance(event := next(self.events), yaml.StreamEndEvent):
                place = self.place(event.start_mark)
                raise refusal("yaml-syntax", "A second document starts here.", place, "Remove the `---` line.")
        except yaml.MarkedYAMLError as error:
            raise RulesError(*self.problems, self.explain(error)) from None
        except (yaml.YAMLError, ValueError) as error:
            raise refusal("yaml-syntax", f"This is not YAML: {error}", Place(self.file), "Save it as UTF-8.") from None
        return root

    def bad_characters(self) -> list[Problem]:
        found = []
        for number, line in enumerate(self.lines):
            if control := _CONTROL.search(line):
                message = f"The control character U+{ord(control[0]):04X} cannot stand in a rulebook."
                found.append(Problem("yaml-syntax", message, self.at(number, control.start()), "Delete it."))
            elif line.strip() and "\t" in line[: len(line) - len(line.lstrip())]:
                place = self.at(number, line.index("\t"))
                found.append(Problem("tab-indent", "This line is indented with a tab.", place, "Use spaces."))
            elif (wide := _WIDE_SYNTAX.match(line)) and line[: wide.start(1)].isascii():
                found.append(full_width(wide[1], self.at(number, wide.start(1))))
        return found

    def at(self, line: int, column: int) -> Place:
        line = min(line, len(self.lines) - 1)
        return Place(self.file, line + 1, column + 1, self.lines[line])

    def place(self, mark: Any) -> Place:
        return self.at(mark.line, mark.column)

    def explain(self, error: yaml.MarkedYAMLError) -> Problem:
        place, said = self.place(error.problem_mark), error.problem or ""
        if "mapping values are not allowed" in said:
            if re.fullmatch(r"\s*[\w-]+", place.excerpt[: place.column - 1]):
                remedy = "Indent it as its neighbours are, and see that the line above has its colon and a space."
                return Problem("yaml-syntax", "This key is read as part of the text above it.", place, remedy)
            return Problem("unquoted-colon", "YAML reads a colon and a space as the start of a value.", place, _QUOTE)
        remedy = f"Check the indentation. If the text starts with a quotation mark or a bracket: {_QUOTE.lower()}"
        if "flow" in (error.context or ""):
            remedy = "Close each `[` and `{`. Between them, a formula with a comma or bracket needs single quotes."
        elif "quoted scalar" in (error.context or "") or "simple key" in (error.context or ""):
            place, remedy = self.place(error.context_mark), "Close each quotation mark, and end each key with `: `."
        return Problem(
            "yaml-syntax", f"This is not valid YAML: {said} {error.context or ''}".strip() + ".", place, remedy
        )

    def count(self, nodes: int, depth: int, place: Place) -> None:
        """Adds nodes at this depth to the totals, and refuses a file that passes a limit."""
        self.nodes += nodes
        self.deepest = max(self.deepest, depth)
        if self.nodes > limits.NODES:
            message = f"With its aliases written out, the file has more than {limits.NODES:,} entries."
            raise refusal("too-large", message, place, "Move long tables to an input.")
        if depth > limits.YAML_DEPTH:
            message = f"The file is nested more than {limits.YAML_DEPTH} deep."
            raise refusal("too-large", message, place, "Flatten it.")

    def node(self, event: Any, depth: int) -> Node:
        place = self.place(event.start_mark)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"YAML reads `*{event.anchor}` as an alias, and there is no `&{event.anchor}` before it."
                raise refusal("yaml-syntax", message, place, _QUOTE)
            node, size, height = self.anchors[event.anchor]
            self.count(size, depth + height, place)
            return node
        # An alias will add the size and height of this node again, so both are measured apart from the rest.
        nodes_before = self.nodes
        deepest_before = self.deepest
        self.deepest = 0
        self.count(1, depth, place)
        if event.tag:
            self.problems.append(Problem("yaml-syntax", f"YAML reads `{event.tag}` as a tag.", place, _QUOTE))
        if isinstance(event, yaml.ScalarEvent):
            node = Text(event.value, place, self.lines, event.style or "")
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self.items(place, depth)
        else:
            node = self.entries(place, depth)
        if event.anchor:
            self.anchors[event.anchor] = node, self.nodes - nodes_before, self.deepest - depth
        self.deepest = max(self.deepest, deepest_before)
        return node

    def items(self, place: Place, depth: int) -> Items:
        items = Items(place)
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            item = self.node(event, depth + 1)
            if not (items.items and self.is_split_number(item)):
                items.items.append(item)
        return items

    def entries(self, place: Place, depth: int) -> Entries:
        entries = Entries(place)
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key, value = self.node(event, depth + 1), self.node(next(self.events), depth + 1)
            if not isinstance(key, Text):
                self.problems.append(Problem("yaml-syntax", "A key must be a plain name.", key.place, _QUOTE))
            elif isinstance(value, Text) and not value.text and self.is_split_number(key):
                continue
            elif key.text in entries:
                message = f"`{key.text}` is already given on line {entries.keys[key.text].place.line}."
                self.problems.append(Problem("duplicate-key", message, key.place, "Remove or rename one of them."))
            else:
                entries.put(key, value)
        return entries

    def is_split_number(self, node: Node) -> bool:
        """Reports the `000` of `[1,000]`."""
        place = node.place
        if not isinstance(node, Text) or not re.fullmatch(r"\d{3}(\.\d+)?", node.text):
            return False
        if not re.search(r"\d,$", place.excerpt[: place.column - 1]):
            return False
        message = "Between brackets, YAML splits a number at its comma."
        self.problems.append(Problem("split-number", message, place, "Write `1_000`, or put a space after the comma."))
        return True


def full_width(character: str, place: Place) -> Problem:
    narrow = unicodedata.normalize("NFKC", character)
    remedy = "Type an ordinary space." if narrow == " " else f"Type `{narrow}` instead."
    return Problem("full-width", f"`{character}` is a full-width character.", place, remedy)
