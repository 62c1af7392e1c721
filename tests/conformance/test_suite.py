from pathlib import Path

import pytest

import rulesdsl

RULEBOOKS = [
    path.with_name(path.name.replace(".examples", "")) for path in sorted(Path(__file__).parent.glob("*.examples.yaml"))
]


@pytest.mark.parametrize("rulebook", RULEBOOKS, ids=lambda path: path.stem)
def test_conformance(rulebook):
    assert list(map(str, rulesdsl.test(rulebook).failures)) == []


@pytest.mark.parametrize("rulebook", RULEBOOKS, ids=lambda path: path.stem)
def test_every_construct_can_be_explained_and_put_on_a_page(rulebook):
    from rulesdsl.api.rulebooks import load
    from rulesdsl.auditing.site.pages import site_pages

    files, _ = site_pages([(load(rulebook), rulebook)])
    assert "Worked examples" in files["conformance.md"]
    assert "This example fails" not in files["conformance.md"]
