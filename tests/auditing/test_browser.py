"""The site and the explanations, opened from a folder in a real browser."""

import re

import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.auditing.site import markup
from rulesdsl.auditing.site.pages import site_pages
from rulesdsl.compiler.files import bundled_ids, locate
from rulesdsl.graph.walk import descendants
from tests.books import CHOSEN_FIXING, edit, refusal

playwright = pytest.importorskip("playwright.sync_api")
MARKUP = "<img src=x onerror=alert(1)></script><b id=injected>**x**[a](b){: #injected}|&amp;"


def ask(page, words):
    """As one query. Typed letter by letter, the results on show could still be those of the first few."""
    page.get_by_placeholder("Search").fill(words)
    page.get_by_placeholder("Search").press("End")


def search(page, words):
    page.get_by_placeholder("Search").click()
    playwright.expect(page.locator(".md-search-result__meta")).to_contain_text("Type to start")
    ask(page, words)
    playwright.expect(page.locator(".md-search-result__link").first).to_be_visible()


def test_the_site(page, tmp_path):
    page.goto(rulesdsl.docs("torf", "jpy-tibor", out=tmp_path / "site").as_uri())
    search(page, "straddling")
    page.locator(".md-search-result__link").first.click()
    page.wait_for_url(re.compile("torf.html"))
    broken = "links => links.map(a => a.getAttribute('href').slice(1)).filter(id => !document.getElementById(id))"
    assert page.eval_on_selector_all("article a[href^='#']", broken) == []
    assert page.locator("article math").count() > 40
    page.get_by_role("link", name="torf 3M").nth(2).click()
    playwright.expect(page.locator(CHOSEN_FIXING)).to_have_text("torf 3M: 0.10667% by level 3B")
    page.locator("section:visible button.lines").first.click()
    playwright.expect(page.locator("section:visible .listed tbody tr")).to_have_count(2)


def test_search_and_a_phone(page, tmp_path):
    index = rulesdsl.docs("tokyo-swap-rate", "tokyo-repo-rate", out=tmp_path / "site")
    page.goto(index.as_uri())
    search(page, "Japan")
    is_the_only_page_found = """id => {
        const links = document.querySelectorAll(".md-search-result__item > a:first-child[href*='tokyo-']");
        return links.length == 1 && links[0].href.includes(id + ".html") }"""
    for words, found in (("JPTSRTOP7Y=RFTB", "swap"), ("東京レポ", "repo"), ("Refinitiv", "swap")):
        ask(page, words)
        page.wait_for_function(is_the_only_page_found, arg=f"tokyo-{found}-rate")
    page.goto(index.with_name("tokyo-swap-rate.html").as_uri())
    unfit = """formulas => formulas.filter(formula => formula.scrollWidth > formula.clientWidth + 1
        || [...formula.children].filter(form => form.checkVisibility()).length != 1).length"""
    for width in (320, 700, 1400):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function("width => innerWidth == width && document.getAnimations().length == 0", arg=width)
        assert page.eval_on_selector_all(".formula", unfit) == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_an_explanation_filters_its_rows(page, tmp_path):
    (path := tmp_path / "day.html").write_text(
        rulesdsl.explain("tokyo-swap-rate", sample=True, date="2024-04-01").to_html(), "utf-8"
    )
    page.goto(path.as_uri())
    page.get_by_role("link", name="tsr AM 10Y").click()
    playwright.expect(page.locator(CHOSEN_FIXING)).to_contain_text("tsr AM 10Y")
    section, lines = (
        page.locator("section:visible"),
        locate("tokyo-swap-rate").with_name("sample").joinpath("quotes.csv").read_text().splitlines(),
    )
    own = [line for line in lines if ",10Y," in line and line < "2024-04-01 12"]
    playwright.expect(section.locator("svg circle")).to_have_count(len(own))
    section.get_by_label("Filter").fill("tradition")
    playwright.expect(section.locator(".listed tbody tr")).to_have_count(sum("TRADITION" in line for line in own))
    section.get_by_label("Fate").select_option("used")
    playwright.expect(section.locator(".listed tbody tr")).to_have_count(0)


def test_markup_shows_as_text(page, tmp_path):
    rulebook = rulesdsl.new(tmp_path / "marked")
    for old in ("My Rate", "A trade of exactly the minimum amount counts.", "§3", "§4"):
        edit(rulebook, old, f"'{MARKUP}'")
    edit(rulebook, "id: previous", f"id: '{MARKUP}'")
    edit(rulebook, "large_enough: amount >= min_amount", f"'{MARKUP}': 'amount >= min_amount and note != \"{MARKUP}\"'")
    edit(rulebook, "      time: timestamp", "      time: timestamp\n      note: {type: verbatim, default: none}")
    (tmp_path / "trades.csv").write_text(f"time,tenor,rate,amount,note\n2024-04-02 09:00,1M,5,1e9,{MARKUP}\n")
    (tmp_path / "why.html").write_text(rulesdsl.explain(rulebook, tmp_path, date="2024-04-02").to_html(), "utf-8")
    (tmp_path / "impact.html").write_text(
        rulesdsl.impact(rulebook, sample=True, overrides={"min_trades": 3}).to_html(), "utf-8"
    )
    index = rulesdsl.docs(rulebook, out=tmp_path / "site")
    for path in (tmp_path / "why.html", tmp_path / "impact.html", index, index.with_name("marked.html")):
        page.goto(path.as_uri())
        assert MARKUP in page.locator("body").inner_text()
        assert page.locator("#injected, img[src=x]").count() == 0
    search(page, "onerror")
    assert page.locator("#injected, img[src=x]").count() == 0


@pytest.mark.parametrize("id", bundled_ids())
def test_every_assumption_citation_and_placeholder_reaches_the_page(id, tmp_path):
    rulebook = load(id)
    page = site_pages([(rulebook, tmp_path / "rulebook.yaml")])[0][f"{id}.md"]
    register = page[page.index("Assumptions and placeholders") :]
    for about in (rulebook.span_about, *(node.about for node in descendants(rulebook) if hasattr(node, "about"))):
        assert all(markup.text(each) in register for each in about.assumptions)
        assert markup.text(about.cite) in page
        assert markup.text(about.description) in page
    assert all(f"#parameter-{name}" in register for name, each in rulebook.parameters.items() if each.placeholder)


def test_a_site_never_replaces_other_files(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert refusal(rulesdsl.docs, "usd-libor", out=tmp_path).code == "already-exists"
    rulesdsl.docs("usd-libor", out=tmp_path / "site")
    (tmp_path / "site/notes.txt").write_text("mine")
    (tmp_path / "site/old.html").write_text("")
    with (tmp_path / "site/.rulesdsl-site").open("a") as manifest:
        manifest.write("old.html\n")  # as version 1.0.0 lists a page
    rulesdsl.docs("estr-compounded", out=tmp_path / "site")
    assert not (tmp_path / "site/old.html").exists()
    assert (tmp_path / "site/notes.txt").exists()
    assert not (tmp_path / "site/usd-libor.html").exists()
