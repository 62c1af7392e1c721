"""Adds the bundled methodologies' pages to the manual as it is built."""

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files

from rulesdsl.api.rulebooks import load
from rulesdsl.auditing.site.building import ASSETS, SEARCH_SEPARATOR
from rulesdsl.auditing.site.pages import site_pages
from rulesdsl.compiler.files import bundled_ids, locate


@event_priority(100)  # before the search plugin reads its settings
def on_config(config: MkDocsConfig) -> None:
    config.plugins["material/search"].config["separator"] = SEARCH_SEPARATOR


def on_files(files: Files, config: MkDocsConfig) -> Files:
    pages, contents = site_pages([(load(id), locate(id)) for id in bundled_ids()])
    for name, content in pages.items():
        files.append(File.generated(config, f"methodologies/{name}", content=content))
    for asset in ASSETS.iterdir():
        files.append(File.generated(config, f"assets/{asset.name}", abs_src_path=str(asset)))
    entries = ["methodologies/index.md", *({title: f"methodologies/{page}"} for title, page in contents)]
    reference = next(section["Reference"] for section in config.nav if "Reference" in section)
    reference.append({"Bundled methodologies": entries})
    return files
