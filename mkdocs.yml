site_name: trainplan
site_description: Train plans that serve several days of demand well
strict: true

theme:
  name: material
  font: false # so that the site loads nothing from elsewhere
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    primary: blue grey

# A page that is missing from the list below, or a link to a heading that is gone, fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/line.md
      - tutorials/feed.md
      - tutorials/python.md
  - Your data:
      - cases.md
      - tables.md
      - scenarios.md
      - exchange.md
      - networks.md
  - Plans:
      - search.md
      - running.md
      - report.md
      - results.md
      - studies.md
  - Reference:
      - model.md
      - reference.md
      - glossary.md
      - upgrading.md
  - Background:
      - paper.md
      - benchmarks.md
      - architecture.md

# Only what GitHub also renders, so that the pages read the same as plain Markdown.
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            filters: ["!^_", "^__init__$"]
            heading_level: 3
            inherited_members: true
            line_length: 80
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true

watch: [python]
