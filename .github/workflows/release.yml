# Builds the release archives on each system. This workflow has been linted, but it has not been run.
name: Release

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  platform:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.system }}
    strategy:
      matrix:
        include:
          - { system: windows-latest, target: x86_64-pc-windows-msvc, packages: c cli python unity godot }
          # One job, because Godot's library holds both.
          - { system: macos-latest, target: aarch64-apple-darwin x86_64-apple-darwin, packages: c cli python unity godot }
          - { system: macos-latest, target: aarch64-apple-ios, packages: c unity godot }
          - { system: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, packages: c cli python godot }
          - { system: ubuntu-24.04, target: aarch64-linux-android, packages: c unity godot }
    env:
      TARGETS: ${{ matrix.target }}
      PACKAGES: ${{ matrix.packages }}
      IPHONEOS_DEPLOYMENT_TARGET: "13.0"
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Use the NDK's linker
        if: matrix.target == 'aarch64-linux-android'
        run: >
          echo "CARGO_TARGET_AARCH64_LINUX_ANDROID_LINKER=$ANDROID_NDK_HOME/toolchains/llvm/prebuilt/linux-x86_64/bin/aarch64-linux-android24-clang"
          >> "$GITHUB_ENV"
      - name: Build
        run: |
          read -ra packages <<<"$PACKAGES"
          for target in $TARGETS; do
            rustup target add "$target"
            cargo xtask release "${packages[@]}" --target "$target"
          done
      # The libraries for Godot and Unity go on to the last job, whose archives then hold them all.
      - uses: actions/upload-artifact@v4
        with:
          name: part-${{ matrix.target }}
          path: |
            dist/release/roomwalk-c*
            dist/release/*.whl
            dist/godot/addons/roomwalk/bin
            dist/unity/Plugins
          if-no-files-found: error

  release:
    name: x86_64-unknown-linux-gnu, the web, and all archives
    needs: platform
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v5
        with:
          node-version: "22"
      - name: Make the packages that the other systems' libraries go into
        run: cargo xtask dist unity godot
      - uses: actions/download-artifact@v5
        with:
          pattern: part-*
          path: dist
          merge-multiple: true
      - name: Build
        run: |
          rustup target add wasm32-unknown-unknown
          cargo xtask release
          cd dist/release && sha256sum --check SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: dist/release
