"""`minecraft convert` to a 3D model, read back by trimesh."""

import pytest

from sbtool.core.files.source import Source
from sbtool.games.minecraft.pictures.models import model_of
from sbtool.games.minecraft.schematics.files import read_schematic
from sbtool.pictures.voxels.polygons import polygons_of
from sbtool.pictures.voxels.stamps import box
from tests.models import exported, joined
from tests.samples import minecraft, schematics
from tests.support import sbtool


@pytest.fixture
def cottage(tmp_path):
    schematics.populate(tmp_path)
    return tmp_path / "cottage.schem"


def test_a_model_fills_the_box_of_its_schematic_whatever_the_kind(cottage):
    with Source.open(cottage) as source:
        size = read_schematic(source, with_things=False).build.size

    mesh = joined(exported("minecraft", "convert", cottage, "--to", "glb"))
    other = joined(exported("minecraft", "convert", cottage.with_suffix(".litematic"), "--to", "glb"))

    assert mesh.bounds[0].tolist() == [0, 0, 0]
    assert mesh.bounds[1] == pytest.approx(size, abs=0.5)
    assert mesh.area == pytest.approx(other.area)


def test_a_box_of_the_floor_is_one_closed_slab(cottage):
    mesh = joined(exported("minecraft", "convert", cottage, "--to", "glb", "--box", "1,0,1,3,0,2"))

    assert mesh.is_volume
    assert (mesh.volume, mesh.area) == pytest.approx((6, 22))


def test_a_box_of_a_world_is_the_model_of_its_schematic(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    minecraft.write_world(tmp_path / "survival")
    box = "--box", "0,60,0,20,70,12"
    sbtool("minecraft", "convert", "survival", *box, "-o", "home.schem")

    direct = exported("minecraft", "convert", "survival", *box, "--to", "glb")
    by_schematic = exported("minecraft", "convert", "home.schem", "--to", "glb")

    def areas(scene):
        return {mesh.visual.material.name: round(mesh.area, 3) for mesh in scene.geometry.values()}

    assert areas(direct) == areas(by_schematic) != {}
    assert "--box" in sbtool("minecraft", "convert", "survival", "-o", "a.glb", exit_code=2).stderr


def test_blocks_have_the_colours_of_the_pictures(cottage):
    with Source.open(cottage) as source:
        parts = read_schematic(source, with_things=False).build.parts
    model = model_of(parts, 0, {})
    drawn = {"#" + bytes(color).hex() for color in model.kit.colors[model.ids]}

    meshes = exported("minecraft", "convert", cottage, "--to", "glb").geometry.values()

    assert len(drawn) > 3
    assert {mesh.visual.material.name.removesuffix(" light") for mesh in meshes} == drawn


def test_the_name_asks_for_a_model(cottage):
    model = cottage.with_suffix(".glb")
    sbtool("minecraft", "convert", cottage, "-o", model)

    assert model.read_bytes().startswith(b"glTF")
    sbtool("minecraft", "convert", cottage, "--to", "glb", "-o", cottage.with_name("a.schem"), exit_code=2)


def test_a_step_has_no_face_against_its_slab():
    stairs = box((-0.5, -0.5, -0.5), (0.5, 0, 0.5)), box((-0.5, 0, -0.5), (0.5, 0.5, 0))

    assert [polygon.normal[1] for polygon in polygons_of(stairs)].count(-1) == 1
