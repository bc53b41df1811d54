site_name: Reefcast
use_directory_urls: false
theme:
  name: readthedocs
  # It would be fetched from another host.
  highlightjs: false
  navigation_depth: 2
extra_css: [site.css]
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
not_in_nav: /reference/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Reefcast: index.md
  - Start here:
      - quickstart.md
      - questions.md
      - glossary.md
  - Guides:
      - guides/lengths-to-plan.md
      - guides/browser.md
      - guides/size-limit.md
      - guides/marxan.md
      - guides/curl.md
      - guides/python.md
      - guides/r.md
      - guides/portal.md
      - guides/gis.md
  - Models:
      - models/plans.md
      - models/stock.md
      - models/length-spr.md
      - models/length-spr.md
      - models/fleets.md
      - models/leslie.md
      - models/reef-production.md
      - models/food-web.md
      - models/mpa.md
      - models/maps.md
      - models/analysis.md
      - published-figures.md
  - Reference:
      - api.md
      - files.md
      - reports.md
      - reference/README.md
      - reference/warnings.md
      - reference/settings.md
  - Running and building it:
      - operations.md
      - performance.md
      - architecture.md
      - contributing.md
