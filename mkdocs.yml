site_name: surfacelp
site_description: A linear-programming solver and plug-in framework for surface-movement methods
use_directory_urls: false  # so that the site also works from a folder, without a server

theme:
  font: false
  features: [navigation.sections, content.code.copy]

extra_css: [manual.css]

nav:
  - Overview: index.md
  - tutorial.md
  - methods.md
  - Modelling libraries:
      - pyomo.md
      - pulp.md
      - cvxpy.md
      - linopy.md
      - optlang.md
      - options.md
  - Using it:
      - python.md
      - tolerances.md
      - changing-models.md
      - formats.md
      - mpi.md
  - Evidence:
      - benchmarks.md
      - testing.md
      - platforms.md
  - Extending it:
      - plugins.md
      - contributing.md
      - architecture.md
  - Reference:
      - glossary.md
      - api.md

markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            merge_init_into_class: true
            separate_signature: true
            members_order: source
            filters: ["!^_"]
            show_if_no_docstring: true
            docstring_options:
              warn_missing_types: false
