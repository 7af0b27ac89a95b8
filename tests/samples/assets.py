"""Asset paks and mod folders. The names and colours are made up, to fit the ids of the example world."""

import json

from sbtool.core.files.safe_write import Destination
from sbtool.games.starbound.formats.pak.writer import write_pak

MATERIALS = {
    3: ("cobblestone", [122, 124, 130]),
    8: ("dirt", [132, 90, 54]),
    11: ("gravel", [146, 138, 126]),
    22: ("sand", [228, 204, 140]),
    36: ("obsidian", [62, 52, 78]),
    44: ("planks", [180, 132, 80]),
    52: ("clay", [170, 106, 76]),
    71: ("slate", [84, 86, 100]),
    146: ("stonebrick", [150, 152, 160]),
}
MODS = {
    1: ("grass", [92, 180, 64]),
    10: ("copper", [230, 134, 72]),
    11: ("coal", [34, 34, 38]),
    16: ("diamond", [160, 240, 250]),
    17: ("gold", [255, 214, 60]),
    22: ("silver", [226, 230, 238]),
}
LIQUIDS = {1: ("water", [40, 130, 226, 180]), 8: ("corelava", [255, 112, 16, 255])}


def populate(folder):
    write_asset_pak(folder / "assets.pak", base_files(), name="base", priority=-9999)


def material(number, name, color=None, **more):
    return {"materialId": number, "materialName": name, **({"particleColor": color} if color else {}), **more}


def base_files():
    files = {}
    for number, (name, color) in MATERIALS.items():
        files[f"/tiles/{name}.material"] = material(number, name, color, shortdescription=name.title())
    for number, (name, color) in MODS.items():
        files[f"/tiles/{name}.matmod"] = {"modId": number, "modName": name, "particleColor": color}
    for number, (name, color) in LIQUIDS.items():
        files[f"/liquids/{name}.liquid"] = {"liquidId": number, "name": name, "color": color}
    return files


def write_asset_pak(path, files, **metadata):
    """`files` maps each path to its bytes, or to a value to store as JSON."""
    path.parent.mkdir(parents=True, exist_ok=True)
    contents = [(name, [_encoded(content)]) for name, content in files.items()]
    write_pak(Destination(path, force=True), metadata, contents)
    return path


def write_mod_folder(folder, files, **metadata):
    for name, content in (files | ({"/_metadata": metadata} if metadata else {})).items():
        path = folder / name.lstrip("/")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_encoded(content))
    return folder


def _encoded(content):
    return content if isinstance(content, bytes) else json.dumps(content).encode()
