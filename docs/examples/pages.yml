# Publishes an implementation's site and badges on GitHub Pages, whether or not it passes.
# Copy it to .github/workflows/, and put in somacheck's owner, your build and your command.
name: conformance site

on:
  push:
    branches: [main]

permissions:
  contents: read

concurrency: pages

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - run: make
      - id: somacheck
        uses: OWNER/somacheck@main
        continue-on-error: true
        with:
          command: ./my-soma {}
          baseline: known.toml
      - name: Fail if somacheck could not run
        if: steps.somacheck.outputs.site == ''
        run: exit 1
      - uses: actions/upload-pages-artifact@v5
        with:
          path: ${{ steps.somacheck.outputs.site }}

  # A job of its own, so that the implementation never runs with these permissions.
  deploy:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
