# Checks an implementation on each push and pull request, and fuzzes it each night.
# Copy it to .github/workflows/, and put in somacheck's owner, your build and your command.
name: conformance

on:
  push:
  pull_request:
  schedule:
    - cron: "23 3 * * *"

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - run: make
      - id: somacheck
        uses: OWNER/somacheck@main
        with:
          command: ./my-soma {}
          baseline: known.toml
          fuzz: ${{ github.event_name == 'schedule' && '10m' || '' }}
      - name: Keep the results and findings
        if: failure() && steps.somacheck.outputs.results != ''
        uses: actions/upload-artifact@v7
        with:
          name: somacheck
          path: ${{ steps.somacheck.outputs.results }}
