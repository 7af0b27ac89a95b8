"""`minecraft convert` to a 3D model, read back by trimesh."""

import pytest

from sbtool.core.files.source import Source
from sbtool.games.minecraft.schematics.files import read_schematic
from sbtool.pictures.voxels.polygons import polygons_of
from sbtool.pictures.voxels.stamps import box
from tests.models import exported, joined
from tests.samples import schematics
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


def test_the_name_asks_for_a_model(cottage):
    model = cottage.with_suffix(".glb")
    sbtool("minecraft", "convert", cottage, "-o", model)

    assert model.read_bytes().startswith(b"glTF")
    sbtool("minecraft", "convert", cottage, "--to", "glb", "-o", cottage.with_name("a.schem"), exit_code=2)


def test_a_step_has_no_face_against_its_slab():
    stairs = box((-0.5, -0.5, -0.5), (0.5, 0, 0.5)), box((-0.5, 0, -0.5), (0.5, 0.5, 0))

    assert [polygon.normal[1] for polygon in polygons_of(stairs)].count(-1) == 1
