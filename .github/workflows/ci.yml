# This workflow has been linted, and has not yet been run.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # tests/lowest needs the oldest Python. The last one listed is the default.
      - uses: actions/setup-python@v5
        with:
          python-version: |
            3.10
            3.11
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: book-and-manual
          path: |
            book/**/report.html
            book/**/Fig/
            build/manual/
