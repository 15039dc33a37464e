site_name: ciliasym
site_description: Which metachronal waves a carpet of cilia carries, from the beat of one cilium
site_dir: build/site
strict: true
use_directory_urls: false  # so that the site also opens from local files
hooks: [manual/hooks.py]
extra_css: [site.css]

theme:
  name: material
  font: false
  palette: {primary: blue grey}
  features: [navigation.sections, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.arithmatex: {generic: true, inline_syntax: [dollar], block_syntax: [dollar]}
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences

nav:
  - Begin:
      - Welcome: index.md
      - Tutorial: tutorial.md
      - gallery.md
      - model.md
      - choosing.md
  - Making a model:
      - fitting.md
      - Filaments: filaments.md
      - elastic.md
  - Finding waves:
      - Reading analyze: analyze.md
      - theories.md
      - simulation.md
      - runs.md
      - sweeps.md
  - Moving fluid:
      - flow.md
      - design.md
      - dense.md
  - Formulas:
      - symbolic.md
      - derivation.md
      - extending.md
  - Reference:
      - api.md
      - commands.md
      - files.md
  - Judging the results:
      - methods.md
      - reproduction.md
      - Paramecium: paramecium.md
      - benchmarks.md
  - developing.md
