"""One step, on the rows of one day and key. Each public method is the step of its name."""

import operator
from fractions import Fraction

from tests.reference.books import Event, best_quotes, order_lives
from tests.reference.clock import listed
from tests.reference.document import formulas_of, parse
from tests.reference.places import Row
from tests.reference.rounds import passes, reads_own_rows, repeat, root
from tests.reference.scalars import Stop, identity, in_order, whole
from tests.reference.shapes import Traits

_LIMITS = {"from": operator.ge, "after": operator.gt, "until": operator.le, "before": operator.lt}
_STRADDLING = ("pro_rata", "keep_whole", "drop_whole")


def required(value):
    if value is None:
        raise Stop("a step needs a value that is missing")
    return value


class Step:
    def __init__(self, formulas, sets, written, rows, shape, place):
        self._formulas, self._sets, self._written, self._shape, self._place = formulas, sets, written, shape, place
        self._rows = place.each_row(rows, shape)

    def window(self):
        kept, earlier = [], {}
        for at in self._rows:
            on = self._value("on", at)
            limits = {key: self._value(key, at) for key in _LIMITS if key in self._written}
            group = self._identity("carry", at)
            if on is None or any(limit is None for limit in limits.values()):
                continue
            missed = [key for key, limit in limits.items() if not _LIMITS[key](on, limit)]
            if not missed:
                kept.append(at.row)
            elif "carry" in self._written and missed[0] in ("from", "after"):
                earlier.setdefault(group, []).append((on, at.row.rank, at.row))
        kept += [max(rows, key=lambda each: each[:2])[2] for rows in earlier.values()]
        return sorted(kept, key=lambda row: row.rank)

    def eligible(self):
        return [at.row for at in self._rows if passes(self._written, at, self._formulas)]

    def derive(self):
        ((name, formula),) = formulas_of(self._written)
        rows = [at.row.adding({name: self._formulas.value(formula, at)}) for at in self._rows]
        if name == "date":
            return [row for row in rows if row.cells[name] == self._place.day]
        if dimension := self._formulas.tables.dimensions.get(name):
            key = self._place.keys[name]
            rows = [row for row in rows if row.cells[name] is not None and dimension.key_named(row.cells[name]) == key]
            return rows if key in dimension.keys(self._place.day) else []
        return rows

    def latest(self):
        return sorted((self._sorted(group)[-1].row for group in self._groups()), key=lambda row: row.rank)

    def earliest(self):
        return sorted((self._sorted(group)[0].row for group in self._groups()), key=lambda row: row.rank)

    def group(self):
        columns = formulas_of({name: entry for name, entry in self._written.items() if name != "per"})
        leaders = [self._for_its_group(group[0]) for group in self._groups()]
        return [at.row.adding({name: self._formulas.value(formula, at) for name, formula in columns}) for at in leaders]

    def join(self):
        source, alias = parse(self._written["set"]), self._written["as"]
        other, rows = self._place.shapes.of_set(source), []
        for at in self._rows:
            there = self._formulas.at_row_keys(other.traits.varies_by & self._shape.loose, at)
            partners = self._sets.rows(source, there) if there else []
            for name in listed(self._written.get("on")):
                verbatim = self._shape.columns[name].verbatim or other.columns[name].verbatim
                own = identity(at.row.cells[name], verbatim)
                partners = [row for row in partners if own is not None and identity(row.cells[name], verbatim) == own]
            if "as_of" in self._written:
                partners = self._standing(partners, other, at)
            for index, cells in enumerate([row.cells for row in partners] or [{}]):
                beside = {f"{alias}.{name}": cells.get(name) for name in other.columns}
                rows.append(Row(at.row.cells | beside, (*at.row.rank, index)))
        return rows

    def following(self):
        return self.preceding(direction=-1)

    def preceding(self, direction=1):
        alias, running = self._written["as"], formulas_of(self._written.get("derive"))
        lines = [[at.row for at in self._sorted(group)[::direction]] for group in self._groups()]
        for line in lines:
            earlier = [{}, *(row.cells for row in line)]
            line[:] = [
                row.adding({f"{alias}.{name}": before.get(name) for name in self._shape.columns})
                for row, before in zip(line, earlier, strict=False)
            ]
        peers = tuple(sorted((row for line in lines for row in line), key=lambda row: row.rank))
        shape, rows = self._place.shapes.of_preceding(self._written, self._shape)[1], []
        for line in lines:
            before = {}
            for row in line:
                row = row.adding({f"{alias}.{name}": before.get(name) for name, _ in running})
                for name, formula in running:
                    at = self._place._replace(row=row, shape=shape, peers=peers)
                    row = row.adding({name: self._formulas.value(formula, at)})
                rows.append(row)
                before = row.cells
        return sorted(rows, key=lambda row: row.rank)

    def rank(self):
        rows, ties = [], self._written.get("ties", "in_order")
        for group in map(self._sorted, self._groups()):
            orders = [self._order(at) for at in group]
            for index, (at, own) in enumerate(zip(group, orders, strict=True)):
                lower = [tuple(order) for order in orders if order < own]
                before = {"in_order": index, "shared": len(lower), "dense": len(set(lower))}[ties]
                rows.append(at.row.adding({self._written["as"]: Fraction(before + 1)}))
        return sorted(rows, key=lambda row: row.rank)

    def repeat(self):
        return repeat(self._written, [at.row for at in self._rows], self._shape, self._place, self._formulas)

    def solve(self):
        written, rows = self._written, []
        name, equation = written["for"], parse(written["such_that"])
        shape = self._shape.adding({name: Traits()})
        is_shared = listed(written.get("per")) or reads_own_rows(equation, shape, self._place.shapes)
        for group in self._groups() if is_shared else [[at] for at in self._rows]:

            def gap(tried, group=group):
                leader = self._place.each_row([at.row.adding({name: tried}) for at in group], shape)[0]
                left, right = (self._formulas.value(side, leader) for side in equation.parts[::2])
                return None if left is None or right is None else left - right

            low, high = (self._value(end, self._for_its_group(group[0])) for end in ("from", "to"))
            found = root(gap, low, high, self._value("places", self._place))
            rows += [at.row.adding({name: found}) for at in group]
        return sorted(rows, key=lambda row: row.rank)

    def trim(self):
        rows = []
        for group in self._groups():
            group = sorted(group, key=lambda at: required(self._formulas.rank(self._listed("by")[0], at)))
            leader = self._for_its_group(group[0])
            lowest, highest = (
                required(self._value(end, leader)) if end in self._written else 0 for end in ("lowest", "highest")
            )
            if lowest < 0 or highest < 0:
                raise Stop("a trim of less than nothing")
            if "weight" in self._written:
                rows += self._by_weight([at.row for at in group], lowest, highest, leader)
            else:
                rows += [at.row for at in group[whole(lowest) : max(len(group) - whole(highest), 0)]]
        return sorted(rows, key=lambda row: row.rank)

    def replay(self):
        written, found = self._written, []
        wants_orders = written.get("emit") == "orders"
        resets = None
        if self._rows and "resets" in written:
            resets = required(self._value("resets", self._place))
        for group in self._groups():
            events = []
            for at in group:
                (order,) = self._identity("order", at)
                event = Event(at.row, required(at.row.cells[written["time"]]), required(order))
                event.enters = passes(written.get("enters"), at, self._formulas)
                if event.enters and not wants_orders:
                    event.is_bid, event.price = required(self._value("is_bid", at)), required(self._value("price", at))
                    event.size = self._value("size", at) if "size" in written else None
                events.append(event)
            events.sort(key=lambda event: event.time)
            if wants_orders:
                found += order_lives(events, resets, self._formulas.clock)
            else:
                found += best_quotes(events, resets, self._formulas.clock, written["time"])
        return sorted(found, key=lambda row: row.rank)

    def _standing(self, partners, shape, at):
        """Those of a row's partners that stand at its moment."""
        as_of, since = self._written["as_of"], self._written["as_of"]["since"]
        moment = oldest = self._formulas.value(parse(as_of["moment"]), at)
        if "max_age" in as_of:
            oldest = self._formulas.value(parse(f"({as_of['moment']}) - ({as_of['max_age']})"), at)
        if moment is None or oldest is None:
            return []
        begun = [row for row in partners if row.cells[since] is not None and row.cells[since] <= moment]
        if "before" in as_of:
            end = as_of["before"]
            standing = [row for row in begun if row.cells[end] is None or moment < row.cells[end]]
        else:
            last = {}
            for row in sorted(begun, key=lambda row: row.cells[since]):
                last[tuple(identity(row.cells[n], shape.columns[n].verbatim) for n in listed(as_of.get("per")))] = row
            standing = [row for row in begun if any(row is each for each in last.values())]
        return [row for row in standing if "max_age" not in as_of or row.cells[since] >= oldest]

    def _by_weight(self, rows, lowest, highest, leader):
        column, rule = self._written["weight"], self._written["straddling"]
        weights = [required(row.cells[column]) for row in rows]
        if rule not in _STRADDLING:
            rule = required(self._value("straddling", leader))
        if min(weights) < 0:
            raise Stop("a negative weight")
        low, high, end, kept = lowest, sum(weights) - highest, Fraction(0), []
        if low >= high:
            return []
        for row, weight in zip(rows, weights, strict=True):
            start, end = end, end + weight
            if rule == "drop_whole":
                if low <= start and end <= high:
                    kept.append(row)
            elif low < end and start < high:
                kept.append(row.adding({column: min(end, high) - max(start, low)}) if rule == "pro_rata" else row)
        return kept

    def _value(self, key, at):
        return self._formulas.value(parse(self._written[key]), at)

    def _listed(self, key):
        return [parse(text) for text in listed(self._written.get(key))]

    def _identity(self, key, at):
        return tuple(self._formulas.identities(self._listed(key), at))

    def _groups(self):
        groups = {}
        for at in self._rows:
            groups.setdefault(self._identity("per", at), []).append(at)
        return list(groups.values())

    def _sorted(self, group):
        return sorted(group, key=self._order)

    def _order(self, at):
        return [in_order(self._formulas.rank(each, at)) for each in self._listed("by")]

    def _for_its_group(self, at):
        """The row's place, from which an aggregate with no set reads the row's group."""
        return at._replace(per=tuple(self._listed("per")))
