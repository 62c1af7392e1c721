"""Every place where a rulebook declares or uses a name, and what the name means there."""

import re
from functools import lru_cache

from attrs import field, frozen

from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.columns import Columns, Origins
from rulesdsl.authoring.editor.functions import usages
from rulesdsl.authoring.editor.layout import DECLARING, Word, names_in, section_named, words_in
from rulesdsl.authoring.editor.positions import Spot
from rulesdsl.authoring.editor.watching import WatchedBook
from rulesdsl.compiler.row_sets import names_a_set
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.graph.formulas import Attribute, Formula
from rulesdsl.problems import Place
from rulesdsl.syntax.formulas import Syntax
from rulesdsl.syntax.tree import Entries, Text

_IN_FORMULAS = ("values", "dimensions", "parameters", "benchmarks", "inputs", "sets")
_NEVER_IN_EXAMPLES = ("templates", "template argument", "argument", "warnings", "calendars")


@frozen
class Symbol:
    """What a name stands for.

    `kind` is a section of the rulebook, or one of: local value, column, input column, alias, attribute, argument,
    template argument, function. `owner` tells apart those of one kind and name.
    """

    kind: str
    name: str
    owner: Place | str = ""


@frozen
class Mention:
    spot: Spot
    symbol: Symbol
    declared_at: Place | None = None  # only for a declaration
    formula: Formula | None = field(default=None, eq=False)  # what the compiler made of a use


@lru_cache(maxsize=8)
def mentions_in(analysis: Analysis) -> list[Mention]:
    """One spot may have several, as where a template is used for two sets."""
    index = _Index(analysis)
    of_examples = []
    for tree in analysis.trees.values():
        for word in words_in(tree):
            index.add_written(word)
            if word.is_formula_of_an_example:
                of_examples.append(word)
    if analysis.book is not None:
        compiled = _CompiledNames(index, analysis.book)
        for word in words_in(analysis.book.root):
            if word.keys[0] != "templates":
                compiled.add(word)
        _add_examples(index, analysis.book, of_examples)
    return list(index.found)


def _add_examples(index: "_Index", book: WatchedBook, formulas: list[Word]) -> None:
    """The formulas of examples are not compiled here. A name in one is understood if it can mean only one thing."""
    meanings: dict[str, set[Symbol]] = {}
    for mention in index.found:
        if mention.declared_at is not None and mention.symbol.kind not in _NEVER_IN_EXAMPLES:
            meanings.setdefault(mention.symbol.name, set()).add(mention.symbol)
    columns = {name for pipeline in book.sets.values() if pipeline for name in pipeline.shape.columns}
    for word in formulas:
        for name in names_in(word):
            if len(meanings.get(name[0], ())) != 1 or name[0] in usages() or name[0] in ("date", "level"):
                continue
            (symbol,) = meanings[name[0]]
            if name[0] not in columns or symbol.kind in ("column", "input column", "dimensions"):
                index.use(word.node, name.start(), symbol)


class _Index:
    """The mentions so far. It finds those that can be told from one file, with nothing compiled."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.found: dict[Mention, None] = {}
        # By section and by the name that a formula would use.
        self.declared = {
            (section, name.replace("-", "_")): Symbol(section, name)
            for tree in analysis.trees.values()
            for section in DECLARING
            for name in tree.section(section).keys
        }

    def declare(self, node: Text, symbol: Symbol) -> None:
        if (spot := self.analysis.spot_of(node)) is not None:
            self.found[Mention(spot, symbol, node.place)] = None

    def use(self, node: Text, start: int, symbol: Symbol, formula: Formula | None = None) -> None:
        if (spot := self.analysis.spot_of(node, start, start + len(symbol.name))) is not None:
            self.found[Mention(spot, symbol, formula=formula)] = None

    def add_written(self, word: Word) -> None:
        node = word.node
        if word.is_key:
            self._add_key(word)
        else:
            self._add_text(word)
        if "$" in node.text and word.keys[0] == "templates" and word.keys[2:3] == ("body",):
            for match in re.finditer(r"\$\{?(\w+)", node.text):
                self.use(node, match.start(1), Symbol("template argument", match[1], word.keys[1]))
        if (section := section_named(word)) is not None:
            name = node.text.removeprefix("optional ").partition(".")[0]
            if (symbol := self.declared.get((section, name.replace("-", "_")))) is not None:
                self.use(node, node.text.index(name), symbol)

    def _add_key(self, word: Word) -> None:
        match word.keys:
            case (section, name) if section in DECLARING:
                self.declare(word.node, Symbol(section, name))
            case ("dimensions", dimension, "values", _, name):
                self.declare(word.node, Symbol("attribute", name, dimension))
            case (*_, "with") if "use" in word.owner:
                for key, _ in word.owner.section("with"):
                    self.use(key, 0, Symbol("template argument", key.text, word.owner.text("use")))

    def _add_text(self, word: Word) -> None:
        match word.keys:
            case ("templates", owner, "arguments"):
                self.declare(word.node, Symbol("template argument", word.node.text, owner))
            case ("waivers", "rule"):
                name = word.node.text.partition(".")[0].replace("-", "_")
                for section in _IN_FORMULAS:
                    if (symbol := self.declared.get((section, name))) is not None:
                        self.use(word.node, 0, symbol)
            case ("formulas", owner, "arguments"):
                self.declare(word.node, Symbol("argument", word.node.text, owner))


class _CompiledNames:
    """Finds the mentions in the whole rulebook's tree, which has its templates written out."""

    def __init__(self, index: _Index, book: WatchedBook) -> None:
        self.index = index
        self.book = book
        self.columns = Columns(book.root)
        inputs = book.root.section("inputs").keys
        self.of_inputs = {key for name in inputs for keys in self.columns.of(name).values() for key in keys}

    def add(self, word: Word) -> None:
        node, rows = word.node, self.columns.at_hand(word)
        for name in (node.text, f"{node.text}."):
            if node in rows.get(name, ()):
                self.index.declare(node, self._column(name, node))
            elif word.is_key and word.keys[-3:-1] == ("repeat", "update"):
                self._use_column(node, 0, name, rows)
        if word.is_key and word.keys[-2:-1] == ("values",) and self._local_keys(word).get(node.text) is node:
            self.index.declare(node, Symbol("local value", node.text, node.place))
        for columns in self.columns.listed(word):
            self._use_listed(node, columns)
        if not word.is_key:
            for syntax in self.book.parsed.get(node, ()):
                # What the names in a named formula mean is known only where it is used.
                if word.keys[0] != "formulas" or syntax in self.book.compiled:
                    self._walk(syntax, word, rows)

    def _walk(self, syntax: Syntax, word: Word, rows: Origins) -> None:
        """`rows` are the columns that a bare name would mean, if it meant a column."""
        match syntax.form:
            case "name":
                self._add_name(syntax, word, rows)
            case "member":
                if self._add_member(syntax, rows):
                    return
            case "coordinate":
                self._use_declared(syntax, syntax.parts[0], "dimensions")
            case "call":
                if not self._use_declared(syntax, syntax.parts[0], "formulas"):
                    symbol = Symbol("function", syntax.parts[0])
                    self.index.use(syntax.source, syntax.start, symbol, self._formula(syntax))
                if (source := self._set_read_by(syntax)) is not None:
                    self._walk_aggregate(syntax, source, word, rows)
                    return
        for part in syntax.parts:
            if isinstance(part, Syntax):
                self._walk(part, word, rows)

    def _walk_aggregate(self, call: Syntax, source: Syntax, word: Word, rows: Origins) -> None:
        """The clauses read the rows of `source`. That itself, and the options, stand among the rows around the call."""
        self._walk(source, word, rows)
        for option in call.parts[2:]:
            self._walk(option, word, rows)
        for clause in call.parts[1].parts:
            if clause is not source and source not in clause.parts:
                self._walk(clause, word, self.columns.of(source.text))

    def _set_read_by(self, call: Syntax) -> Syntax | None:
        """The set that an aggregate names, unless it reads the rows at hand."""
        name = call.parts[0]
        if name not in REDUCERS or name in self.book.root.section("formulas") or len(call.parts) < 2:
            return None
        clauses: list[Syntax] = call.parts[1].parts
        source = next((part.parts[-1] for part in clauses if part.form == "clause" and part.parts[0] == "of"), None)
        if source is None and call in self.book.compiled and names_a_set(clauses[0], self.book.compiled[call].scope):
            source = clauses[0]
        return None if source is None or source.text in ("rows", "others") else source

    def _add_name(self, syntax: Syntax, word: Word, rows: Origins) -> None:
        name, node, formula = syntax.text, syntax.source, self._formula(syntax)
        if self._is_column(syntax, name) and name not in self.book.dimensions:
            self._use_column(node, syntax.start, name, rows, formula)
        elif formula is not None and word.keys[0] == "formulas" and self.book.compiled[syntax].scope.is_argument(name):
            self.index.use(node, syntax.start, Symbol("argument", name, word.keys[1]), formula)
        elif formula is not None and name in self.book.compiled[syntax].scope.local:
            if (key := self._local_keys(word).get(name)) is not None:
                self.index.use(node, syntax.start, Symbol("local value", name, key.place), formula)
        elif formula is None and name in rows and name not in self.book.dimensions and not self._is_set(name):
            self._use_column(node, syntax.start, name, rows)  # an error before it kept it from being compiled
        else:
            self._use_declared(syntax, name, *_IN_FORMULAS)

    def _add_member(self, syntax: Syntax, rows: Origins) -> bool:
        """Adds the name after a dot. Returns whether the whole is a column, which leaves nothing more to find."""
        name, formula = syntax.parts[1], self._formula(syntax)
        start = syntax.end - len(name)
        column = re.sub(r"[\s()]", "", syntax.text)
        if self._is_column(syntax, column):
            self._use_column(syntax.source, start, column, rows, formula)
            while syntax.form == "member":
                syntax, column = syntax.parts[0], column.rpartition(".")[0]
                self._use_column(syntax.source, syntax.end - len(syntax.parts[-1]), f"{column}.", rows)
            return True
        owner = self._formula(syntax.parts[0])
        if isinstance(formula, Attribute):
            self.index.use(syntax.source, start, Symbol("attribute", name, formula.dimension), formula)
        elif owner is not None and owner.type.dimension is not None:
            listing = self.book.dimensions[owner.type.dimension].listed_in or ""
            self._use_column(syntax.source, start, name, self.columns.of(listing), formula)
        return False

    def _use_listed(self, node: Text, rows: Origins) -> None:
        """A column's name that is no formula, and may have aliases before it."""
        if node.text in self.book.dimensions:
            self.index.use(node, 0, Symbol("dimensions", node.text))
            return
        for part in re.finditer(r"\w+\.?", node.text):
            self._use_column(node, part.start(), node.text[: part.end()], rows)

    def _use_column(self, node: Text, start: int, name: str, rows: Origins, formula: Formula | None = None) -> None:
        for key in rows.get(name, ()):
            self.index.use(node, start, self._column(name, key), formula)

    def _use_declared(self, syntax: Syntax, name: str, *sections: str) -> bool:
        """Adds the name that `syntax` starts with, if one of these sections declares it. Returns whether one does."""
        for section in sections:
            if (symbol := self.index.declared.get((section, name))) is not None:
                self.index.use(syntax.source, syntax.start, symbol, self._formula(syntax))
                return True
        return False

    def _column(self, name: str, key: Text) -> Symbol:
        if name.endswith("."):
            return Symbol("alias", key.text, key.place)
        return Symbol("input column" if key in self.of_inputs else "column", key.text, key.place)

    def _local_keys(self, word: Word) -> dict[str, Text]:
        """The keys under `values` of the benchmark and of the level that a word stands in."""
        if word.keys[0] != "benchmarks" or len(word.trail) < 3:
            return {}
        benchmark: Entries = self.book.root["benchmarks"][word.keys[1]]
        keys = benchmark.section("values").keys
        match word.trail[2:]:
            case ("levels", int(index), *_):
                level: Entries = benchmark.listed("levels")[index]
                return keys | level.section("values").keys
        return keys

    def _is_set(self, name: str) -> bool:
        return ("sets", name) in self.index.declared or ("inputs", name) in self.index.declared

    def _is_column(self, syntax: Syntax, name: str) -> bool:
        compiled = self.book.compiled.get(syntax)
        return compiled is not None and compiled.scope.shape is not None and name in compiled.scope.shape.columns

    def _formula(self, syntax: Syntax) -> Formula | None:
        compiled = self.book.compiled.get(syntax)
        return compiled.formula if compiled else None
