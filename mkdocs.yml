site_name: rulesdsl
theme:
  name: material
  font: false
  features: [navigation.sections]
  palette: {primary: custom}
plugins: [search, offline]
hooks: [tools/mkdocs_hooks.py]
markdown_extensions: [attr_list, tables, {pymdownx.highlight: {line_spans: line}}, pymdownx.superfences, toc]
extra_css: [assets/methodology.css, manual.css]
extra:
  generator: false
  polyfills: [assets/iframe-worker.js]
validation: {anchors: warn, omitted_files: warn}
nav:
  - Start here: index.md
  - For authors: [tutorial.md, changing.md]
  - For auditors: [auditing.md]
  - For operators: [operating.md]
  - Reference:
      - Rulebooks: [language.md, functions.md, calendars.md, recipes.md, examples.md, tools.md]
      - Audit: [explaining.md, review.md, rulebooks.md]
      - Operations: [running.md, data-files.md, ledger.md, publishing.md, ledger-format.md]
      - problems.md
      - api.md
      - upgrading.md
  - For contributors: [contributing.md, architecture.md, performance.md]
