- id: stepcheck
  name: stepcheck
  description: Check the mathematics in the documents and derivation files that a commit affects.
  entry: stepcheck check --changed
  language: python
  files: (?i)\.(md|markdown|mdx|myst|qmd|rmd|tex|ltx|latex|sty|cls|ipynb|ptx|xml|ent|typ|docx|py|toml)$|baseline.*\.json$
  # One process sees all the files, so that a chapter is checked once, inside the book that includes it.
  require_serial: true
  # A run that passes may still tell of a step that can no longer be checked, or of an error now fixed.
  verbose: true
