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
  - How-to:
      - how-to/what-storage-changed.md
      - how-to/built-without.md
      - how-to/appraise.md
      - how-to/own-battery.md
      - how-to/weather-years.md
      - how-to/python.md
      - how-to/queries.md
      - how-to/dashboard.md
  - Explanation:
      - method/README.md
      - method/effect.md
      - method/long-run.md
      - method/appraisal.md
      - method/meters.md
      - method/cycles.md
      - method/merit-order.md
      - method/attribution.md
      - method/factors.md
      - method/regions.md
      - method/trust.md
      - method/ensembles.md
      - validation.md
      - benchmarks.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/study.md
      - reference/networks.md
      - reference/storage.md
      - reference/meter-keys.md
      - reference/meter-files.md
      - reference/sweeps.md
      - reference/catalogue.md
      - reference/built-in-study.md
      - solver.md
      - reference/report.md
      - reference/warehouse.md
      - reference/marts.md
      - reference/glossary.md
  - Developing:
      - architecture.md
      - contributing.md
