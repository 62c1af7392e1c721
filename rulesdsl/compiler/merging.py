"""One tree from a rulebook, the files that it includes and the rulebook that it extends."""

from rulesdsl.compiler.files import Files
from rulesdsl.compiler.inputs import COLUMN_TYPES
from rulesdsl.problems import Problem, RulesError, refusal, suggest, warning
from rulesdsl.syntax import limits
from rulesdsl.syntax.schema import SECTIONS
from rulesdsl.syntax.steps_schema import STEPS
from rulesdsl.syntax.tree import Entries, Items, Node, Text, long_form
from rulesdsl.syntax.yaml_reader import read_yaml

REMOVED = "(removed)"
_HOLIDAY_SOURCES = ("based_on", "country", "market")


def assemble(files: Files, problems: list[Problem]) -> Entries:
    """The root file's tree, with what it includes added and what it extends patched."""
    return _Assembly(files, problems).document(files.sources.root, (), set())


class _Assembly:
    def __init__(self, files: Files, problems: list[Problem]) -> None:
        self.files = files
        self.problems = problems
        self.opened = 0

    def document(self, file: str, trail: tuple[str, ...], included: set[str]) -> Entries:
        """One file's whole tree. `trail` holds the files that led to it, and `included` those that are already in."""
        own = read_document(self.files.sources.texts[file], file, self.problems)
        trail = (*trail, file)
        whole = Entries(own.place)
        for reference in own.listed("include"):
            if (name := self.follow(trail, reference)) not in included:
                included.add(name)
                part = self.document(name, trail, included)
                for key in ("format", "description", "cite"):
                    part.remove(key)
                self.join(whole, part)
        own.remove("include")
        base = own.remove("extends")
        self.join(whole, own)
        if base is None:
            return whole
        return self.patch_entries(self.document(self.follow(trail, base), trail, set()), whole, ())

    def follow(self, trail: tuple[str, ...], reference: Node) -> str:
        if not isinstance(reference, Text):
            raise refusal("bad-shape", "This must be the path of a file.", reference.place, "Write one path.")
        name = self.files.follow(trail[-1], reference)
        self.opened += 1
        if name in trail:
            message = f"These files include each other: {' -> '.join((*trail[trail.index(name) :], name))}."
            raise refusal("cycle", message, reference.place, "Move what they share to a third file.")
        if len(trail) > limits.INCLUDE_DEPTH or self.opened > limits.FILES:
            message = f"A rulebook may have {limits.FILES} files, included {limits.INCLUDE_DEPTH} deep."
            raise refusal("too-large", message, reference.place, "Join some of them.")
        return name

    def join(self, whole: Entries, part: Entries, top: bool = True) -> None:
        """Adds the entries of `part` to `whole`, and reports any that both have."""
        for key, node in part:
            there = whole.get(key.text)
            if there is None:
                whole.put(key, node)
            elif top and key.text == "assumption":
                whole.put(key, Items(node.place, whole.listed(key.text) + part.listed(key.text)))
            elif (
                top
                and key.text in (*SECTIONS, "provisions", "templates", "calendars")
                and isinstance(there, Entries)
                and isinstance(node, Entries)
            ):
                self.join(there, node, top=False)
            else:
                message = f"`{key.text}` is already given at {whole.keys[key.text].place}."
                remedy = "An include only adds. To override, use `extends`."
                self.problems.append(Problem("duplicate-key", message, key.place, remedy))

    def patch(self, base: Node, changes: Node, path: tuple[str, ...]) -> Node:
        """The node at `path` in the extended rulebook, with the extending rulebook's changes made."""
        if not isinstance(changes, Entries):
            return changes
        if len(path) == 2 and path[0] == "parameters":
            base = long_form(base, "value")
        if path == ("calendar",) or (len(path) == 2 and path[0] == "calendars"):
            base = long_form(base, "based_on")
            self.check_holidays(base, changes)
        if len(path) == 4 and path[0] == "inputs" and path[2] == "columns":
            self.check_column(base, changes, path[3])
        if len(path) == 2 and path[0] == "provisions":
            base = long_form(base, "title")
        if isinstance(base, Items) and path[-1] in ("levels", "steps", "body"):
            return self.patch_items(base, changes, path)
        return self.patch_entries(base, changes, path) if isinstance(base, Entries) else changes

    def check_holidays(self, base: Entries, changes: Entries) -> None:
        """Warns where a calendar that seems to be replaced keeps the base's holidays too."""
        given = [key for key in _HOLIDAY_SOURCES if key in changes and not _is_removal(changes[key])]
        for key in _HOLIDAY_SOURCES:
            if given and key in base and key not in changes and "based_on" in (key, *given):
                message = f"This calendar also keeps the `{key}` of the rulebook that it extends."
                remedy = f"Write `{key}: {REMOVED}` to drop it, or repeat it here to have both."
                self.problems.append(warning("bad-calendar", message, changes.keys[given[0]].place, remedy))

    def check_column(self, base: Node, changes: Entries, name: str) -> None:
        """Warns where a mapping replaces a column's short form, and so makes it plain text."""
        if isinstance(base, Entries) or "type" in changes or "choices" in changes:
            return
        written = base.text if isinstance(base, Text) else ""
        is_a_key = written == name and name not in COLUMN_TYPES  # which its name alone makes it
        if written != "text" and not is_a_key:
            message = f"This replaces the column `{name}`, which so loses its type and becomes text."
            remedy = "Repeat its `type` or `choices` here."
            self.problems.append(warning("missing-key", message, changes.place, remedy))

    def patch_entries(self, base: Entries, changes: Entries, path: tuple[str, ...]) -> Entries:
        patched = Entries(base.place if path else changes.place)
        for key, node in base:
            patched.put(key, node)
        for key, node in changes:
            if not _is_removal(node):
                patched.put(key, self.patch(base[key.text], node, (*path, key.text)) if key.text in base else node)
            elif patched.remove(key.text) is None:
                message = f"The rulebook that this extends has no `{key.text}` to remove."
                self.problems.append(Problem("unknown-name", message, key.place, suggest(key.text, base.keys)))
        return patched

    def patch_items(self, base: Items, changes: Entries, path: tuple[str, ...]) -> Items:
        """A level is picked by its id, and a step by its kind."""
        items: list[Node | None] = list(base.items)
        kinds = [_step_kind(item) for item in base]
        labels = [kind or long_form(item, "").text("id") for kind, item in zip(kinds, base, strict=True)]
        for key, node in changes:
            if labels.count(key.text) != 1:
                message = f"`{key.text}` does not pick out one of the {path[-1]}."
                remedy = f"Write the whole list instead, or name one: {', '.join(filter(None, labels))}."
                self.problems.append(Problem("unknown-name", message, key.place, remedy))
                continue
            index = labels.index(key.text)
            change = node
            if kinds[index]:
                change = Entries(key.place)
                change.put(key, node)
            items[index] = None if _is_removal(node) else self.patch(base.items[index], change, (*path, key.text))
        return Items(base.place, [item for item in items if item is not None])


def _step_kind(item: Node) -> str:
    return next((kind for kind in STEPS if isinstance(item, Entries) and kind in item), "")


def _is_removal(node: Node) -> bool:
    return isinstance(node, Text) and node.text == REMOVED


def read_document(text: str, file: str, problems: list[Problem]) -> Entries:
    """One file's tree, if it is in a format that this version reads."""
    root = read_yaml(text, file, problems)
    if not isinstance(root, Entries) or "format" not in root:
        raise refusal("missing-key", "This file has no `format`.", root.place, "Start it with `format: 1`.")
    if root.text("format") != "1":
        message = f"This file is in format `{root.text('format')}`, and this version reads format 1."
        raise RulesError(Problem("unknown-format", message, root["format"].place, "Upgrade rulesdsl."))
    return root
