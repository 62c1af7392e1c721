"""Writes out each `use` of a template, with its arguments put in."""

import re
from collections.abc import Iterator, Mapping

from rulesdsl.problems import Problem, refusal, suggest, warning
from rulesdsl.syntax import limits
from rulesdsl.syntax.schema_parts import ABOUT
from rulesdsl.syntax.tree import Entries, Items, Node, Spliced, Text

_ARGUMENT = re.compile(r"\$(?:\{(\w+)\}|(\w+))")
_NEEDS_NO_BRACKETS = re.compile(r'[\w.:%]*|"[^"]*"')
_PROSE = {"id", "title", *ABOUT}
_OWN_NAMES = {
    "derive",
    "group",
    "update",
    "values",
    "thresholds",
    "eligible",
    "enters",
    "require",
}  # their keys are the author's
_LISTS = {"levels", "steps"}
_TESTS = {"thresholds", "eligible", "enters", "require"}


def expand(root: Entries, problems: list[Problem]) -> Entries:
    expansion = _Expansion(root.section("templates"), problems)
    expanded = Entries(root.place)
    for key, node in root:
        expanded.put(key, expansion.within(node, "", ()) if key.text in ("inputs", "sets", "benchmarks") else node)
    for key, template in root.section("templates"):
        if key.text not in expansion.used and key.place.file == root.place.file:
            problems.append(warning("unused", f"The template `{key.text}` is never used.", key.place, "Remove it."))
        elif key.text in expansion.used and isinstance(template, Entries):
            problems += _idle_parts(key.text, template)
    return expanded


def _idle_parts(name: str, template: Entries) -> Iterator[Problem]:
    """A warning for each argument that the body does not read, and for notes that no page will show."""
    texts = _texts_in(template["body"]) if "body" in template else ()
    read = {match[1] or match[2] for text in texts for match in _ARGUMENT.finditer(text)}
    for argument in template.listed("arguments"):
        if isinstance(argument, Text) and argument.text not in read:
            message = f"The template `{name}` never reads its argument `{argument.text}`."
            yield warning("unused", message, argument.place, f"Write `${{{argument.text}}}` in its body, or remove it.")
    for key in ("cite", "assumption"):
        if key in template:
            message = f"The `{key}` of a template itself appears on no page."
            yield warning("unused", message, template.keys[key].place, "Put it on a level, step or test in its body.")


def _texts_in(node: Node) -> Iterator[str]:
    """Its keys and values, at any depth."""
    if isinstance(node, Text):
        yield node.text
    elif isinstance(node, Items):
        for item in node:
            yield from _texts_in(item)
    else:
        for key, value in node:
            yield key.text
            yield from _texts_in(value)


class _Expansion:
    def __init__(self, templates: Entries, problems: list[Problem]) -> None:
        self.templates = templates
        self.problems = problems
        self.used: set[str] = set()
        self.size = 0

    def within(self, node: Node, under: str, trail: tuple[str, ...]) -> Node:
        """The node, which stands under the key `under`, with each `use` written out. `trail` is the open templates."""
        self.grow(node, 1)
        if isinstance(node, Items):
            items: list[Node] = []
            for item in node:
                if under in _LISTS and isinstance(item, Entries) and "use" in item:
                    items += self.splice(item, under, trail)
                    continue
                if under in _LISTS and isinstance(item, Entries) and "with" in item:
                    message = "`with` has no `use`, and so no effect."
                    self.problems.append(warning("bad-template", message, item.keys["with"].place, "Remove it."))
                items.append(self.within(item, "", trail))
            return Items(node.place, items)
        if isinstance(node, Text):
            return node
        entries = Entries(node.place)
        for key, value in node:
            if under not in _TESTS or key.text not in ("use", "with"):
                self.add(entries, key, self.within(value, key.text, trail))
            elif key.text == "use" and isinstance(body := self.body(node, under, trail), Entries):
                for name, test in body:
                    self.add(entries, name, test)
            elif "use" not in node:
                self.problems.append(Problem("bad-template", "`with` has no `use`.", key.place, "Name the template."))
        return entries

    def add(self, entries: Entries, key: Text, node: Node) -> None:
        if key.text in entries:
            message = f"`{key.text}` is already given at {entries.keys[key.text].place}."
            self.problems.append(Problem("duplicate-key", message, key.place, "Rename one of them."))
        entries.put(key, node)

    def splice(self, use: Entries, under: str, trail: tuple[str, ...]) -> list[Node]:
        """What is said beside `use` is added to the first item, and a citation to each item that has none."""
        body = self.body(use, under, trail)
        items = body.items if isinstance(body, Items) else []
        for key, node in use:
            if key.text not in ("use", "with", *ABOUT):
                remedy = "Pass it as an argument, under `with`."
                self.problems.append(
                    Problem("unknown-key", f"`{key.text}` cannot stand beside `use`.", key.place, remedy)
                )
            for index, item in enumerate(items):
                if not isinstance(item, Entries):
                    continue
                if key.text == "assumption" and index == 0:
                    item.put(key, Items(node.place, use.listed(key.text) + item.listed(key.text)))
                elif (key.text == "description" and index == 0) or (key.text == "cite" and "cite" not in item):
                    item.put(key, node)
        return items

    def body(self, use: Entries, under: str, trail: tuple[str, ...]) -> Node | None:
        """The body of the template that `use` names, filled in and written out. None after a report."""
        name, place = use.text("use"), use["use"].place
        if name not in self.templates:
            message = f"There is no template `{name}`."
            self.problems.append(Problem("unknown-name", message, place, suggest(name, self.templates.keys)))
            return None
        self.used.add(name)
        if name in trail:
            message = f"These templates use each other: {' -> '.join((*trail[trail.index(name) :], name))}."
            raise refusal("cycle", message, place, "A template cannot use itself.")
        if len(trail) >= limits.TEMPLATE_DEPTH:
            raise refusal("too-large", f"Templates are nested over {limits.TEMPLATE_DEPTH} deep.", place, "Join some.")
        template, given = self.templates.section(name), use.section("with")
        wanted = [argument.text for argument in template.listed("arguments") if isinstance(argument, Text)]
        faults = [
            Problem("unknown-key", f"`{name}` has no argument `{key.text}`.", key.place, suggest(key.text, wanted))
            for key, _ in given
            if key.text not in wanted
        ]
        if not faults:  # a misspelt argument is not reported as a missing one too
            faults = [
                Problem("missing-key", f"`{name}` needs the argument `{argument}`.", place, "Give it under `with`.")
                for argument in wanted
                if argument not in given
            ]
        if not isinstance(template.get("body"), Items if under in _LISTS else Entries):
            shape = f"a list of {under}" if under in _LISTS else "a mapping of named tests"
            faults.append(
                Problem("bad-template", f"`{name}` does not fit here.", place, f"Its `body` must be {shape}.")
            )
        self.problems += faults
        if faults:
            return None
        filled = self.fill(template["body"], given.values, prose=False, under=under)
        return self.within(filled, under, (*trail, name))

    def fill(self, node: Node, arguments: Mapping[str, Node], prose: bool, under: str = "") -> Node:
        """The node with each `$name` replaced. In `prose`, as against a formula, an argument gets no brackets."""
        if isinstance(node, Text):
            filled = self.fill_text(node, arguments, prose)
            self.grow(node, len(filled.text) // 100 if isinstance(filled, Text) else 0)
            return filled
        if isinstance(node, Items):
            return Items(node.place, [self.fill(item, arguments, prose) for item in node])
        entries = Entries(node.place)
        for key, value in node:
            name = self.fill(key, arguments, prose=True)
            is_prose = key.text in _PROSE or (key.text == "called" and under != "with")
            filled = self.fill(value, arguments, is_prose and under not in _OWN_NAMES, key.text)
            self.add(entries, name if isinstance(name, Text) else key, filled)
        return entries

    def fill_text(self, node: Text, arguments: Mapping[str, Node], prose: bool) -> Node:
        pieces: list[tuple[str, Text, int]] = []
        done = 0
        for match in _ARGUMENT.finditer(node.text):
            if (argument := arguments.get(match[1] or match[2])) is None:
                continue
            if match[0] == node.text:
                return argument
            pieces.append((node.text[done : match.start()], node, done))
            done = match.end()
            if not isinstance(argument, Text):
                items = [item.text for item in argument if isinstance(item, Text)]
                if isinstance(argument, Entries) or len(items) < len(argument.items):
                    message = f"`{match[0]}` stands within a text, so a mapping or an inner list here is left out."
                    self.problems.append(warning("bad-template", message, argument.place, "Write a list as [A, B]."))
                quoted = ['"' + item.replace('"', '""') + '"' for item in items]
                listed = ", ".join(items) if prose else f"[{', '.join(quoted)}]"
                pieces.append((listed, node, match.start()))
            elif prose or node.text.count('"', 0, done) % 2 or _NEEDS_NO_BRACKETS.fullmatch(argument.text):
                pieces.append((argument.text, argument, 0))
            else:
                pieces += [("(", node, match.start()), (argument.text, argument, 0), (")", node, match.start())]
            self.grow(node, len(pieces[-1][0]) // 100)
        return Spliced([*pieces, (node.text[done:], node, done)], node.place) if pieces else node

    def grow(self, node: Node, entries: int) -> None:
        """Counts entries written out, and refuses a rulebook that passes the limit."""
        self.size += entries
        if self.size > limits.NODES:
            message = f"With its templates written out, the rulebook has more than {limits.NODES:,} entries."
            raise refusal("too-large", message, node.place, "Use a dimension for what repeats.")
