# Builds the command and the Python package from a tag, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v[0-9]*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  version:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: The tag names the version of both packages
        run: |
          for manifest in Cargo.toml python/Cargo.toml; do
            grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" "$manifest"
          done

  build:
    name: ${{ matrix.target }}
    needs: version
    runs-on: ${{ matrix.runner }}
    strategy:
      matrix:
        include:
          # A binary needs the C library that it was built on, or a later one, so Linux takes an old runner.
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc }
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - name: Build the command, try it, and pack it
        run: |
          folder=tausync-$GITHUB_REF_NAME-$TARGET
          cargo install --locked --features cli --path . --root "$folder" --no-track
          "$folder/bin/tausync" build examples/data/logbook.txt --tau 32 -o positions.txt
          "$folder/bin/tausync" verify examples/data/logbook.txt positions.txt --tau 32
          cp -r README.md LICENSE-* docs "$folder"
          mkdir dist
          tar -czf "dist/$folder.tar.gz" "$folder"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: auto
          args: --release --locked --manifest-path python/Cargo.toml --out dist
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          python -m tausync verify examples/data/logbook.txt positions.txt --tau 32
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  source:
    needs: version
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --manifest-path python/Cargo.toml --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: dist

  draft:
    needs: [build, source]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --verify-tag dist/*
        env:
          GH_TOKEN: ${{ github.token }}
