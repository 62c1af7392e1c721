"""The pages that open beside the fixings: an explanation, and the methodology with or without its worked examples."""

from functools import partial
from urllib.parse import urlencode

from markdown import Markdown
from markupsafe import Markup

from rulesdsl.authoring.preview.choices import Choices
from rulesdsl.authoring.preview.html import render_framed
from rulesdsl.authoring.preview.page import methodology_address, tried
from rulesdsl.authoring.preview.session import attempt
from rulesdsl.authoring.preview.snapshot import Snapshot
from rulesdsl.authoring.preview.subject import Site, Subject
from rulesdsl.problems import RulesError
from rulesdsl.wording.anchors import page_name


class Framed:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._site: tuple[Snapshot, Site] | None = None  # the last that was made

    def explanation(self, latest: Snapshot, asked: Choices) -> str:
        snapshot, choices, _ = tried(latest, asked)
        assert choices.day is not None
        job, key = snapshot.up_to(choices.day), {"benchmark": choices.name, **choices.key}
        return _or_errors(attempt(partial(self._subject.explanation, job, key, methodology_address(snapshot, choices))))

    def methodology(self, latest: Snapshot, asked: Choices) -> str:
        """Without the worked examples, which take seconds where the rest takes a moment."""
        _, choices, _ = tried(latest, asked)
        whole = f"{_address_of(latest)}?{urlencode(Choices(trials=choices.trials).query())}"
        return _or_errors(attempt(lambda: self._page(self._subject.rules(latest.rulebook, choices.trials), whole)))

    def site_page(self, latest: Snapshot, asked: Choices, address: str) -> str | None:
        """The whole methodology, or one of its worked examples. None for any other address: no file is ever read."""
        snapshot, choices, _ = tried(latest, asked)
        kept = self._site  # read once, since another request's thread may replace it
        if kept is None or kept[0] is not snapshot:
            made = attempt(partial(self._subject.site, latest.rulebook, choices.trials))
            if isinstance(made, RulesError):
                return _or_errors(made)
            kept = self._site = snapshot, made
        _, site = kept
        return self._page(site.markdown) if address == _address_of(latest) else site.linked.get(address)

    def _page(self, markdown: str, whole: str = "") -> str:
        """`whole` is the address of the same page with its worked examples."""
        extensions = ["meta", "attr_list", "tables", "toc"]
        converter = Markdown(extensions=extensions, extension_configs={"toc": {"toc_depth": "2-2"}})
        body = converter.convert(markdown)
        return render_framed(
            "methodology.html",
            body=Markup(body),
            contents=Markup(vars(converter)["toc"]),
            stylesheet=Markup(self._subject.stylesheet()),
            whole=whole,
        )


def _address_of(snapshot: Snapshot) -> str:
    """As in the site, so that the worked examples' links lead back to it."""
    return f"{page_name(snapshot.rulebook.id)}.html"


def _or_errors(page: str | RulesError) -> str:
    return render_framed("errors.html", errors=page.problems) if isinstance(page, RulesError) else page
