"""`world export`, read back by pytiled-parser."""

import pytest
import pytiled_parser
from PIL import Image

from tests.samples.assets import populate
from tests.samples.starbound import EXAMPLES, region, write_world
from tests.support import sbtool, sbtool_json

GARDEN = EXAMPLES / "garden.world"
FIELDS = {
    "back": "background_material",
    "back mods": "background_mod",
    "front": "foreground_material",
    "front mods": "foreground_mod",
    "liquid": "liquid",
}


def export(world, path, *options):
    sbtool("world", "export", world, "-o", path, *options)
    tiled = pytiled_parser.parse_map(path)
    return tiled, {layer.name: layer for layer in tiled.layers}


@pytest.mark.parametrize("left", [100, 370])
def test_every_tile_is_in_its_layer_and_place(tmp_path, left):
    rect = f"{left},90,50,40"
    tiled, layers = export(GARDEN, tmp_path / "area.tmj", "--rect", rect)
    ids = {gid + 1: tile.properties["id"] for gid, tile in tiled.tilesets[1].tiles.items()}
    rows = sbtool_json("world", "tiles", GARDEN, "--rect", rect, "--json")

    assert tiled.map_size == (50, 40) and len(rows) == 2000
    for name, field in FIELDS.items():
        ids[0] = 0 if name == "liquid" else 65535
        found = [ids[layers[name].data[129 - row["y"]][(row["x"] - left) % 384]] for row in rows]
        assert found == [row[field] for row in rows]


def test_the_tile_set_has_its_picture_and_names(tmp_path):
    populate(tmp_path)
    tiled, _ = export(GARDEN, tmp_path / "my area.tmj", "--assets", tmp_path / "assets.pak")
    tile_set = tiled.tilesets[1]
    picture = Image.open(tmp_path / tile_set.image)
    dirt = next(tile for tile in tile_set.tiles.values() if tile.properties.get("material") == "dirt")
    row, column = divmod(dirt.id, tile_set.columns)

    assert picture.size == (tile_set.image_width, tile_set.image_height)
    assert picture.getpixel((column * 8 + 3, row * 8 + 3)) == (132, 90, 54, 255)


def test_objects_stand_on_their_tiles(tmp_path):
    _, layers = export(GARDEN, tmp_path / "area.tmj", "--rect", "66,110,6,10")

    (chest,) = layers["objects"].tiled_objects

    assert (chest.name, chest.coordinates) == ("woodenchest", (4.5 * 8, 1.5 * 8))
    assert chest.properties == {"uniqueId": "home-chest", "contents": "12 diamond, 40 torch"}


def test_empty_air_is_still_a_valid_map(tmp_path):
    fields = dict.fromkeys(list(FIELDS.values())[:4], 65535)

    _, layers = export(write_world(tmp_path / "w", [region(1, 1, **fields)]), tmp_path / "air.tmj")

    assert layers["front"].data == [[0] * 32] * 32


def test_neither_file_is_written_if_one_is_in_the_way_or_on_a_dry_run(tmp_path):
    (tmp_path / "area.tiles.png").write_text("mine")

    refused = sbtool("world", "export", GARDEN, "-o", tmp_path / "area.tmj", exit_code=4)
    sbtool("world", "export", GARDEN, "-o", tmp_path / "other.tmj", "--dry-run")

    assert "area.tiles.png: already exists" in refused.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_a_tmx_is_the_same_map_as_xml(tmp_path):
    as_json, json_layers = export(GARDEN, tmp_path / "area.tmj")
    as_xml, xml_layers = export(GARDEN, tmp_path / "area.tmx", "--force")

    assert (tmp_path / "area.tmx").read_bytes().startswith(b"<?xml")
    assert (as_xml.map_size, as_xml.properties) == (as_json.map_size, as_json.properties)
    assert all(xml_layers[name].data == json_layers[name].data for name in FIELDS)
    assert as_xml.tilesets[1].tiles == as_json.tilesets[1].tiles
    assert xml_layers["objects"].tiled_objects == json_layers["objects"].tiled_objects
