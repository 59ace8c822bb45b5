name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  standalone:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Linux on offer, since a build needs the C library that it was made with.
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-15-intel, macos-15, windows-2022]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: python -m pip install uv
      - run: npm ci --ignore-scripts
        working-directory: vscode-extension
      - run: python standalone/build.py
      - run: python -m uv pip install --system -r requirements-dev.txt .
      - name: Compare it with the wheel
        run: python -m pytest -q -m standalone tests/standalone/test_commands.py
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist/strew-*
          if-no-files-found: error

  any-platform:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: make vsix && .venv/bin/uv build && cp vscode-extension/strew.vsix dist
      - uses: actions/upload-artifact@v4
        with:
          name: any-platform
          path: dist/strew*
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: [standalone, any-platform]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum strew* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" strew* SHA256SUMS --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
