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
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2022]
    runs-on: ${{ matrix.os }}
    # A build needs the C library that it was made with, so Linux builds on an older Ubuntu.
    container: ${{ startsWith(matrix.os, 'ubuntu') && 'buildpack-deps:22.04' || '' }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
        env:
          # The runner's own copies of Python need its newer C library.
          AGENT_TOOLSDIRECTORY: ${{ runner.os == 'Linux' && '/opt/tools' || '' }}
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: python -m pip install uv
      - run: npm ci --ignore-scripts
        working-directory: vscode-extension
      - run: python standalone/build.py
      - run: python -m uv pip install --system -r requirements-dev.txt .
      - name: Compare it with the wheel
        run: python -m pytest -q -m standalone tests/standalone/test_{commands,notices}.py
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.os }}
          path: dist/strew-*
          if-no-files-found: error

  any-platform:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: make vsix && .venv/bin/uv build && cp vscode-extension/strew.vsix dist
      - uses: actions/upload-artifact@v7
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
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - run: sha256sum strew* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" strew* SHA256SUMS --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
