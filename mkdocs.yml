site_name: rulesdsl
theme:
  name: material
  font: false
  palette: {primary: custom}
plugins: [search, offline]
hooks: [tools/mkdocs_hooks.py]
markdown_extensions: [attr_list, tables, pymdownx.highlight, pymdownx.superfences, toc]
extra_css: [assets/methodology.css]
extra:
  generator: false
  polyfills: [assets/iframe-worker.js]
validation: {anchors: warn, omitted_files: warn}
nav:
  - index.md
  - Authors: [tutorial.md, looking.md, editor.md, changing.md, recipes.md, recipes-dates.md, recipes-rounds.md, language.md, calendars.md, examples.md, functions.md]
  - Auditors: [auditing.md, explaining.md, review.md, rulebooks.md]
  - Operators: [running.md, data-files.md, containers.md, downloads.md, ledger.md, publishing.md, ledger-format.md]
  - Reference: [problems.md, api.md, upgrading.md]
  - Contributors: [contributing.md, architecture.md, performance.md]
