"""Builds the pages into a site with MkDocs."""

import io
import json
import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from rulesdsl.auditing.folders import install
from rulesdsl.auditing.site.pages import site_pages
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.output.extras import require
from rulesdsl.output.files import write_file
from rulesdsl.problems import Place, refusal

ASSETS = Path(__file__).with_name("assets")
# Words end at punctuation too, Japanese included, so that one in brackets or quotation marks is found.
SEARCH_SEPARATOR = r"[\s\-,;()\[\]“”=・（）、。「」]+"
# Lists what a build wrote, so that the next one removes only that.
_MANIFEST = ".rulesdsl-site"
_SETTINGS = {
    "site_name": "Benchmark methodologies",
    "theme": {
        "name": "material",
        "font": False,
        "palette": {"primary": "custom"},
        "icon": {"logo": "material/scale-balance"},
    },
    "plugins": [{"search": {"separator": SEARCH_SEPARATOR}}, "offline"],
    "markdown_extensions": ["attr_list", "tables", {"toc": {"toc_depth": 4}}],
    "extra_css": ["assets/methodology.css"],
    "extra": {"generator": False, "polyfills": ["assets/iframe-worker.js"]},
}


def build_site(rulebooks: Sequence[tuple[Rulebook, Path]], out: Path, overrides: Mapping[str, str]) -> Path:
    """Writes the site of the rulebooks, each given with its file, into `out`. Returns its first page."""
    require("mkdocs", "material")
    if out.exists() and not _may_write_into(out):
        raise refusal(
            "already-exists", "This is not an empty folder or an earlier site.", Place(str(out)), "Name a new folder."
        )
    files, contents = site_pages(rulebooks, overrides)
    with tempfile.TemporaryDirectory(prefix="rulesdsl-", ignore_cleanup_errors=True) as folder:
        source, built = Path(folder, "pages"), Path(folder, "site")
        for name, content in files.items():
            write_file(source / name, content)
        shutil.copytree(ASSETS, source / "assets", copy_function=shutil.copyfile)
        nav = [{"Methodologies": "index.md"}, *({title: page} for title, page in contents)]
        _run_mkdocs(
            {**_SETTINGS, "docs_dir": str(source), "site_dir": str(built), "nav": nav}, Path(folder, "mkdocs.yml")
        )
        install(built, out, _MANIFEST)
    return out / "index.html"


def _may_write_into(folder: Path) -> bool:
    if not folder.is_dir():
        return False
    return (folder / _MANIFEST).is_file() or not any(folder.iterdir())


def _run_mkdocs(settings: dict[str, object], path: Path) -> None:
    os.environ.setdefault("NO_MKDOCS_2_WARNING", "1")
    from mkdocs.commands.build import build
    from mkdocs.config import load_config

    config = load_config(io.StringIO(json.dumps(settings, ensure_ascii=False)), config_file_path=str(path))
    config.plugins.on_startup(command="build", dirty=False)
    try:
        build(config)
    finally:
        config.plugins.on_shutdown()
