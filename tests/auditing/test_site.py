"""What the methodology pages say, read without a browser."""

import json
import re
from html import unescape
from html.parser import HTMLParser

import pytest
import yaml

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.auditing.site.diagrams import data_flow
from rulesdsl.auditing.site.pages import site_pages
from rulesdsl.facts.rulebook_facts import fingerprint
from rulesdsl.syntax.schema import SCHEMA
from tests.books import benchmarks, book, refusal

JAPANESE = "torf tokyo-swap-rate tokyo-repo-rate jpy-tibor euroyen-tibor jpy-tibor-submission euroyen-tibor-submission"


def page_of(rulebook, tmp_path, **overrides):
    """The page's markup, without its worked examples."""
    files, contents = site_pages([(load(rulebook), tmp_path / "rulebook.yaml")], overrides)
    return files[contents[0][1]]


def text_of(markup):
    return re.sub(r"<[^>]*>", "", markup)


@pytest.mark.parametrize("id", JAPANESE.split())
def test_every_provision_is_accounted_for_and_every_link_leads_somewhere(id, tmp_path):
    page = page_of(id, tmp_path)
    assert len(load(id).provisions) >= 20
    assert rulesdsl.check(id) == ()
    assert "not accounted for" not in page
    ids = {*re.findall(r' id="([^"]+)"', page), *re.findall(r"\{#([\w-]+)\}", page)}
    assert set(re.findall(r'href="#([^"]+)"', page)) <= ids


def test_the_table_of_provisions(tmp_path):
    rules = book(
        "parameters: {base: {value: 1, cite: '§1, §2 Table 1'}}\n"
        "provisions: {§1: A, §2: {title: B, out_of_scope: Its review.}, §3: {title: C, restates: §1},\n"
        "  §4: {title: D, out_of_scope: Governance.}, §5: E}\n" + benchmarks(b="base")
    )
    assert text_of(page_of(rules, tmp_path)).splitlines()[-5:] == [
        "| §1 A | covered | Base |",
        "| §2 B | in part | Base Left out: Its review. |",
        "| §3 C | restated | See §1. |",
        "| §4 D | out of scope | Governance. |",
        "| §5 E | not accounted for |  |",
    ]


def test_a_placeholder_is_marked_where_it_is_used_until_it_is_set(tmp_path):
    assert "minimum notional (1,000,000,000, placeholder)" in text_of(page_of("tokyo-swap-rate", tmp_path))
    page = text_of(page_of("tokyo-swap-rate", tmp_path, **{"min_notional": "5", "max_dealer_spread.1Y": "4bp"}))
    assert "minimum notional (5, overridden)" in page
    assert "maximum dealer spread (4bp or 2bp, by tenor, overridden, placeholder)" in page


def test_overrides_give_the_page_of_their_fingerprint(tmp_path):
    page = page_of("torf", tmp_path, trim_share="10%")
    changed = fingerprint(load("torf", {"trim_share": "10%"}))
    assert f'content: "Fingerprint {changed}"' in page
    assert fingerprint(load("torf")) not in page
    assert refusal(rulesdsl.docs, "torf", out=tmp_path / "site", overrides={"trim": 1}).code == "bad-override"


def test_tibor_names_its_markets_and_cites_each_level_apart(tmp_path):
    page = page_of("euroyen-tibor-submission", tmp_path)
    boxes = [text_of(box).strip() for box in re.findall(r'<li class="level">(.*?)</li>', page)]
    assert len({box.split(" ", 1)[1] for box in boxes}) == len(boxes) == 14
    assert boxes[0].endswith("markets: offshore")
    assert boxes[6].endswith("markets: call, interbank&#95;ncd")
    levels = load("euroyen-tibor-submission").benchmarks["submission"].levels[:12]
    assert [level.about.cite for level in levels] == [f"ch. 3 [{level.id}]" for level in levels]
    assert "The tenor 2M is discontinued." in text_of(page)


WEEKLY = """\
inputs: {prices: {columns: {date: date, price: number}}}
benchmarks:
  weekly:
    when: weekday_of(today) = "Friday"
    levels: [{id: a, value: '%s'}]
    rounding: {unit: number, places: 1, mode: half_up}
"""
TOTAL = "only(price of prices) + (weekly[date = today - 7 days] otherwise 0)"


@pytest.mark.parametrize(
    ("value", "days", "said"),
    [
        ("only(price of prices)", [3, 10, 13], "| 2020-01-10 | .*<b>10.0</b>"),
        ("only(price of prices)", [3, 13], "| 2020-01-03 | .*<b>3.0</b>"),
        (TOTAL, [3, 10, 13], "| 2020-01-10 | .*<b>13.0</b>"),
        ("only(price of prices)", [6, 7], "No fixing is due on any day of the sample"),
    ],
)
def test_the_sample_is_worked_on_a_day_with_a_fixing(value, days, said, tmp_path):
    path = tmp_path / "rulebook.yaml"
    path.with_name("sample").mkdir()
    rows = "".join(f"2020-01-{day:02},{day}\n" for day in days)
    path.with_name("sample").joinpath("prices.csv").write_text(f"date,price\n{rows}")
    assert re.search(said.replace("|", r"\|"), site_pages([(load(book(WEEKLY % value)), path)])[0]["test.md"])


MARKUP = """</title></style></textarea>"'><hostile on=x>[a](hostile:b){: hostile=1}|`"""
# Each X is a text of the author's. So is each note that the schema allows in these mappings.
EVERY_FIELD = """\
format: 1
id: marked
title: X
source: X
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {weekend: []}
calendars: {other: {weekend: []}}
provisions: {X: {title: X, out_of_scope: X}, second: {title: X, restates: X}}
dimensions: {desk: {values: {A: {aliases: [X1], label: X}, X: {label: X, until: 2024-06-30}}}}
parameters:
  tag: {value: X, choices: [X, X1], placeholder: true, changes: {2024-03-01: {value: X1, cite: X, assumption: X}}}
  tags: {value: [X, X1]}
  keyed: {by: desk, value: {A: 1, X: 2}}
inputs:
  trades:
    columns:
      date: {type: date, aliases: [X]}
      desk: {type: desk}
      kind: {choices: {X: [X2], X1: []}, default: X}
      rate: {type: number}
    require: {X: {test: rate > 0}}
sets:
  kept:
    from: trades
    steps: [{eligible: {X: {test: kind = tag}}}, {derive: {twice: {value: rate * 2}}}, {latest: {by: rate}}]
values: {total: {value: sum(twice of kept where kind in tags) * keyed}}
benchmarks:
  b:
    title: X
    by: [desk]
    levels:
      - {id: X, title: X, values: {own: {value: total}}, thresholds: {X: {test: count(kept) > 0}}, value: own}
      - {id: X1, title: X, adopted: false}
    rounding: {unit: number, places: 1, mode: half_up}
    publication:
      corrections: {until: today at 12:00, decided_by: X}
      columns: {code: {value: 'concat(desk.label, "LITERAL")'}}
  c: {calendar: other, levels: [{id: a, value: 1}], rounding: {unit: number, places: 1, mode: half_up}}
warnings: {X: {when: total > 0, message: X}}
"""


def marked(node, schema):
    """The node with markup for each X, and in each note that its schema allows."""
    if "$ref" in schema:
        schema = SCHEMA["definitions"][schema["$ref"].rpartition("/")[2]]
    if isinstance(node, str):
        return re.sub(r"^X(?=\d?$)", lambda _: MARKUP, node).replace("LITERAL", MARKUP.replace('"', '""'))
    if isinstance(node, list):
        return [marked(item, schema.get("items", {})) for item in node]
    known, others = schema.get("properties", {}), schema.get("additionalProperties") or {}
    notes = {key: MARKUP for key in ("description", "cite", "assumption", "called") if key in known}
    return notes | {marked(key, {}): marked(value, known.get(key, others)) for key, value in node.items()}


class Reader(HTMLParser):
    """Gathers a page's text, and each tag that the markup has made or reached into."""

    def __init__(self, html):
        super().__init__()
        self.text, self.injected = "", []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        names = [tag, *(name for name, _ in attributes)]
        if "hostile" in names or any((value or "").startswith("hostile:") for _, value in attributes):
            self.injected.append(self.get_starttag_text())

    def handle_data(self, data):
        self.text += data


def test_every_field_stays_text_in_every_page(tmp_path):
    path = tmp_path / "rulebook.yaml"
    path.write_text(json.dumps(marked(yaml.load(EVERY_FIELD, yaml.BaseLoader), SCHEMA), indent=1))
    example = {
        "description": MARKUP,
        "set": {"tag": MARKUP},
        "inputs": {"trades": "date,desk,rate\n2024-01-02,A,1\n"},
        "expect": [{"desk": "A", "value": "2.0"}, {"desk": MARKUP, "level": MARKUP}],
    }
    path.with_name("examples.yaml").write_text(json.dumps({"format": 1, "examples": {MARKUP: example}}, indent=1))
    site = rulesdsl.docs(path, out=tmp_path / "site", overrides={"tags": MARKUP}).parent
    pages = {file.name: file.read_text("utf-8") for file in site.rglob("*.html")}
    assert set(pages) == {"404.html", "index.html", "marked.html", "example-1.html"}
    for html in pages.values():
        reader = Reader(html)
        assert reader.injected == []
        assert MARKUP in reader.text
        assert html.count("</title>") == 1
    for entry in json.loads((site / "search/search_index.json").read_text("utf-8"))["docs"]:
        assert Reader(entry["title"] + entry["text"]).injected == []


def test_a_code_that_depends_only_on_the_key_is_listed(tmp_path):
    assert "| 18M | JPTSRLFA18M=RFTB | JPTSRLFP18M=RFTB |" in text_of(page_of("tokyo-swap-rate", tmp_path))


def test_the_flow_of_data_has_an_arrow_from_each_set_of_a_union():
    rules = book(
        "inputs: {bids: {columns: {rate: number}}, offers: {columns: {rate: number}}}\n"
        "sets: {quotes: {from: [bids, offers]}}\n" + benchmarks(b="mean(rate of quotes)")
    )
    assert data_flow(load(rules)).count('class="arrow"') == 3


@pytest.mark.parametrize(
    "formula, drawn",
    [
        ("(base + 1)[date = today] * 2", "(base+1)[date=today]×2"),
        ("(base otherwise 1)[date = today]", "(baseotherwise1)[date=today]"),
        ("abs(base)[date = today]", "|base|[date=today]"),
        ("if (base > 1) = (base > 2) then 1 else 2", "if(base>1)=(base>2)then1else2"),
    ],
)
def test_a_typeset_formula_keeps_the_brackets_that_it_needs(formula, drawn, tmp_path):
    page = page_of(book("values: {base: day_of(today) * 1}\n" + benchmarks(b=formula)), tmp_path)
    assert unescape(text_of(re.search("<math.*?</math>", page)[0])) == drawn


def test_a_page_calls_its_arithmetic_exact_only_if_it_is(tmp_path):
    exact, inexact = (text_of(page_of(book(benchmarks(b=formula)), tmp_path)) for formula in ("1 / 3", "sqrt(2)"))
    assert "All arithmetic is exact" in exact and "All arithmetic is exact" not in inexact
    assert "A result of sqrt has 50 significant digits" in inexact
