name: Release

on:
  push:
    tags: ["v*"]
  # Builds everything without making a release.
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # `platform` is VS Code's name for the target.
        include:
          - { platform: linux-x64, runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { platform: darwin-x64, runner: macos-15-intel, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-15, target: aarch64-apple-darwin }
          - { platform: win32-x64, runner: windows-2025, target: x86_64-pc-windows-msvc }
          - { platform: win32-arm64, runner: windows-11-arm, target: aarch64-pc-windows-msvc }
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    env:
      PLATFORM: ${{ matrix.platform }}
      TARGET: ${{ matrix.target }}
      BINARY: target/${{ matrix.target }}/release/grammar-ls${{ startsWith(matrix.platform, 'win32') && '.exe' || '' }}
    steps:
      - name: Keep line ends, as the binary embeds text files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: dtolnay/rust-toolchain@stable
        with:
          targets: ${{ matrix.target }}
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build the binary and its wheel
        run: |
          pip install maturin==1.12.6
          if [[ $RUNNER_OS == Linux ]]; then
            # Linked statically, it runs on any distribution.
            maturin build --release --target "$TARGET" --out dist --compatibility manylinux2014 -- -C target-feature=+crt-static
          else
            maturin build --release --target "$TARGET" --out dist
          fi
      - name: Try the wheel and the binary
        run: |
          pip install --no-index dist/*.whl
          echo 'list -> list "," item | item' | grammar-ls check --exit-zero - | grep left-recursion
          echo 'list -> list "," item | item' | "$BINARY" check --exit-zero - | grep left-recursion
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: |
          test "$("$BINARY" --version)" = "grammar-ls ${GITHUB_REF_NAME#v}"
          test "$(node --print 'require("./editors/vscode/package.json").version')" = "${GITHUB_REF_NAME#v}"
      - name: Pack the binary
        run: |
          mkdir packed
          cp "$BINARY" README.md LICENSE packed
          cd packed
          if [[ $RUNNER_OS == Windows ]]; then
            7z a "../dist/grammar-ls-$TARGET.zip" ./*
          else
            tar -czf "../dist/grammar-ls-$TARGET.tar.gz" ./*
          fi
      - name: Pack the VS Code extension
        working-directory: editors/vscode
        run: |
          npm ci
          npm run package -- --target "$PLATFORM" --binary "../../$BINARY" --out "../../dist/grammar-ls-$PLATFORM.vsix"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist/*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Draft a release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum grammar[-_]ls-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes grammar[-_]ls-* SHA256SUMS
