site_name: cyclewise
site_description: What each charge-discharge cycle of grid storage did to system cost and CO2
use_directory_urls: false
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy, search.highlight]

plugins: [search]

markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.superfences:
      custom_fences:
        - name: mermaid
          class: mermaid
          format: !!python/name:pymdownx.superfences.fence_code_format

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - tutorial.md
  - glossary.md
  - Using it:
      - commands.md
      - python.md
      - python-reference.md
      - study.md
      - networks.md
      - metered-owners.md
      - metered.md
      - metered-files.md
      - metered-results.md
      - built-in-study.md
      - sweeps.md
      - catalogue.md
  - Results:
      - report.md
      - warehouse.md
      - dashboard.md
      - queries.md
      - marts.md
  - Method:
      - method/README.md
      - method/effect.md
      - method/long-run.md
      - method/cycles.md
      - method/merit-order.md
      - method/attribution.md
      - method/factors.md
      - method/regions.md
      - method/trust.md
      - method/ensembles.md
      - solver.md
  - Evidence:
      - validation.md
      - benchmarks.md
  - Developing:
      - architecture.md
      - contributing.md
