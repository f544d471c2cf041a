"""Checks what Unity needs of a built package, and what projects store about it.

Usage: check_package.py PACKAGE
"""

import json
import re
import sys
import tarfile
import tomllib
from pathlib import Path

# Scenes and import settings find scripts by these. They can never change.
STORED_GUIDS = {
    "Editor/RoomwalkImporter": "85789e902e6748c5b3bc224f19048a8b",
    "Runtime/RoomwalkDoor": "bafa2398c6e04da6aef8e160cfd4619d",
    "Runtime/RoomwalkListener": "653acae7d56d42b7853c511b85c5e693",
    "Runtime/RoomwalkResponse": "2528d7922f0145eb92a653efa94d01ab",
    "Runtime/RoomwalkRoom": "f67a3ce832e34068aee44abaa4d2e9f4",
    "Runtime/RoomwalkSource": "a0a4715e7b0943cfa7d042d2bcc483e3",
}
# For each folder of libraries: the player that gets it, and the editor that loads it.
PLATFORMS = {"linux-x86_64": ("Linux64", "Linux"), "windows-x86_64": ("Win64", "Windows")}


def guid(meta: Path) -> str:
    (found,) = re.findall(r"^guid: ([0-9a-f]{32})$", meta.read_text(), re.MULTILINE)
    return str(found)


def check_tarball(package: Path, tarball: Path) -> None:
    """It has the package's files and nothing else, in the folder that the Package Manager wants."""
    files = [path for path in package.rglob("*") if path.is_file()]
    wanted = {f"package/{path.relative_to(package)}": path.read_bytes() for path in files}
    with tarfile.open(tarball, "r:gz") as archive:
        contents = {member.name: archive.extractfile(member) for member in archive}
        assert {name: file and file.read() for name, file in contents.items()} == wanted


def check_mixer(mixer: Path) -> None:
    """Every object that it names is in it."""
    text = mixer.read_text()
    objects = set(re.findall(r"^--- !u!\d+ &(\d+)$", text, re.MULTILINE))
    assert set(re.findall(r"fileID: (\d+)", text)) == objects | {"0"}, f"{mixer} is dangling"


def main(package: Path) -> None:
    metas = set(package.rglob("*.meta"))
    # Unity passes over a folder that ends in a tilde, and copies each sample's contents.
    assets = {p for p in package.rglob("*") if "Samples~" not in (p.name, p.parent.name)} - metas
    wanted = {asset.with_name(asset.name + ".meta") for asset in assets}
    assert metas == wanted, f"assets and .meta files differ: {metas ^ wanted}"
    guids = {guid(meta) for meta in metas}
    assert len(guids) == len(metas), "two assets have one GUID"
    for path in [*metas, *package.rglob("*.unity")]:
        assert set(re.findall(r"guid: (\w+),", path.read_text())) <= guids, f"{path} is dangling"
    for name, stored in STORED_GUIDS.items():
        assert guid(package / f"{name}.cs.meta") == stored, f"the GUID of {name} has changed"

    for meta in package.glob("Plugins/*/*.meta"):
        player, editor = PLATFORMS[meta.parent.name]
        text = meta.read_text()
        enabled = re.findall(r"\w+: (\w+)\n +second:\n +enabled: 1", text)
        assert enabled == ["Editor", player] and f"OS: {editor}\n" in text, meta
        assert "isPreloaded: 1" in text, "a mixer needs the effect before any script runs"

    manifest = json.loads((package / "package.json").read_text())
    cargo = tomllib.loads((Path(__file__).parents[2] / "Cargo.toml").read_text())
    assert manifest["version"] == cargo["package"]["version"], "package.json has another version"
    assert all((package / sample["path"]).is_dir() for sample in manifest["samples"])
    check_tarball(package, package.with_name(f"{manifest['name']}-{manifest['version']}.tgz"))
    check_mixer(package / "Samples~/Hall/Resources/RoomwalkMixer.mixer")
    assemblies = [json.loads(path.read_text()) for path in package.rglob("*.asmdef")]
    names = {assembly["name"] for assembly in assemblies}
    assert all(set(assembly.get("references", [])) <= names for assembly in assemblies)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
