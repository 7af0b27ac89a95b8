"""`minecraft convert` from one kind of schematic to another."""

import shutil

import pytest

from tests.games.minecraft.schematics.helpers import blocks_in, read, things_in
from tests.games.minecraft.schematics.test_files import CHEST, NAMED, PIG
from tests.samples import schematics
from tests.samples.schematics import TINY, write_snbt, write_tiny
from tests.support import CORPUS, needs_corpus, peer, sbtool, sbtool_json

OUTPUTS = {
    "sponge2": "out.schem",
    "sponge3": "out.schem",
    "litematic": "out.litematic",
    "structure": "out.nbt",
}
JAVA_FILES = [name for name in TINY if name.endswith((".schem", ".litematic", ".nbt"))]
REAL_FILES = ["smallhouse.schem", "v3_register.schem", "all_items.litematic", "structure_simple_house.nbt"]

every_target = pytest.mark.parametrize("target", OUTPUTS)


def convert(path, folder, target, *options, exit_code=0):
    output = folder / OUTPUTS[target]
    result = sbtool("minecraft", "convert", path, "-o", output, "--to", target, *options, exit_code=exit_code)
    assert output.exists() == (exit_code == 0)
    return output, result.stderr


@every_target
@pytest.mark.parametrize("name", JAVA_FILES)
def test_blocks_and_things_arrive_where_they_were(tmp_path, name, target):
    path = write_tiny(tmp_path, name)

    after = read(convert(path, tmp_path, target)[0])

    assert target.startswith(after.kind)
    assert after.build.data_version == (read(path).build.data_version or 1631)
    assert blocks_in(after) == NAMED
    assert (things_in(after, "block_entities"), things_in(after, "entities")) == ([CHEST], [PIG])


@pytest.mark.parametrize(("name", "version"), [("v3.schem", 3), ("sparse.nbt", 2)])
def test_a_schem_has_the_version_that_its_release_reads(tmp_path, name, version):
    sbtool("minecraft", "convert", write_tiny(tmp_path, name), "-o", tmp_path / "a.schem")

    assert sbtool_json("info", tmp_path / "a.schem", "--json")["schematic_version"] == version


def test_biomes_and_the_place_of_pasting_survive_between_sponge_versions(tmp_path):
    third = shutil.move(
        convert(write_tiny(tmp_path, "v2.schem"), tmp_path, "sponge3")[0], tmp_path / "3.schem"
    )

    build = read(convert(third, tmp_path, "sponge2")[0]).build

    biomes = build.parts[0].biomes
    assert [biomes.palette[index] for index in biomes.indexes[0, 1]] == [
        "minecraft:plains",
        "minecraft:desert",
    ]
    assert build.paste_offset == read(third).build.paste_offset == (-1, 0, -2)


@pytest.mark.parametrize(
    ("name", "target", "warning"),
    [
        ("v2.schem", "litematic", "left out: the biomes"),
        ("backwards.litematic", "sponge3", "left out: 2 scheduled ticks"),
        ("sparse.nbt", "sponge2", "written as air: 2 cells"),
        ("v1.schem", "structure", "has no DataVersion, so it is given 1631"),
    ],
)
def test_what_does_not_carry_over_is_told(tmp_path, name, target, warning):
    assert warning in convert(write_tiny(tmp_path, name), tmp_path, target)[1]


@pytest.mark.parametrize(
    ("name", "reason"), [("old.schematic", "numbers"), ("pocket.mcstructure", "Bedrock's")]
)
def test_what_needs_a_table_of_names_is_refused(tmp_path, name, reason):
    assert reason in convert(write_tiny(tmp_path, name), tmp_path, "litematic", exit_code=2)[1]


def test_names_of_before_1_13_do_not_go_into_a_sponge_file(tmp_path):
    path = write_snbt(tmp_path / "a.nbt", TINY["sparse.nbt"].replace("3465", "1343"))

    assert "before 1.13" in convert(path, tmp_path, "sponge2", exit_code=2)[1]


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        (["-o", "a.schematic"], "holds numbers"),
        (["-o", "a.mcstructure"], "Bedrock's names"),
        (["-o", "a.txt"], "--to"),
        (["-o", "a.schem", "--to", "litematic"], "is not the name of a litematic"),
    ],
)
def test_an_output_whose_name_promises_something_else_is_refused(tmp_path, monkeypatch, options, problem):
    monkeypatch.chdir(tmp_path)

    result = sbtool("minecraft", "convert", write_tiny(tmp_path, "v3.schem"), *options, exit_code=2)

    assert problem in result.stderr


@pytest.mark.parametrize(
    ("block", "kind"), [("oak_wall_sign", "sign"), ("chiseled_bookshelf", "chiseled_bookshelf")]
)
def test_a_block_entity_without_an_id_gets_that_of_its_block(tmp_path, block, kind):
    text = TINY["backwards.litematic"].replace('id: "minecraft:chest", ', "")
    path = write_snbt(tmp_path / "a.litematic", text.replace("minecraft:chest", f"minecraft:{block}"))

    things = things_in(read(convert(path, tmp_path, "sponge2")[0]), "block_entities")

    assert things[0][0] == f"minecraft:{kind}"


@pytest.mark.parametrize(
    ("entity", "cell"),
    [
        ('id: "minecraft:item_frame", Pos: [1.5d, 0.5d, 2.97d]', [1, 0, 2]),
        ('id: "minecraft:painting", facing: 0b, Pos: [1.0d, 1.0d, 0.03d]', [0, 0, 0]),
        ('id: "minecraft:painting", facing: 2b, Pos: [1.0d, 0.5d, 2.97d]', [1, 0, 2]),
    ],
)
def test_what_hangs_names_its_block_in_the_new_file(tmp_path, entity, cell):
    pig = 'id: "minecraft:pig", Pos: [1.5d, 0d, 0.5d]'
    text = TINY["v1.schem"].replace("Id:", "id:").replace(pig, f"{entity}, TileX: 900, TileY: 70, TileZ: 4")

    output, _ = convert(write_snbt(tmp_path / "a.schem", text), tmp_path, "structure")

    assert [read(output).parts[0].entities[0].tags[f"Tile{axis}"] for axis in "XYZ"] == cell


def test_a_box_takes_a_piece_with_what_is_in_it(tmp_path):
    piece = read(convert(write_tiny(tmp_path, "two.litematic"), tmp_path, "sponge3", "--box", "0,1,9,2")[0])

    assert blocks_in(piece) == {(1, 0, 0): NAMED[1, 0, 1], (0, 0, 1): NAMED[0, 0, 2]}
    assert things_in(piece, "block_entities") == [("minecraft:chest", (0, 0, 1), {"Lock": "key"})]
    assert things_in(piece, "entities") == []


def test_a_structure_lists_its_air_unless_asked_not_to(tmp_path):
    path = write_tiny(tmp_path, "v3.schem")

    assert len(read(convert(path, tmp_path, "structure")[0]).file.value["blocks"]) == 6
    assert len(read(convert(path, tmp_path, "structure", "--no-air", "--force")[0]).file.value["blocks"]) == 3


def test_a_dry_run_writes_nothing_and_the_input_is_never_replaced(tmp_path):
    path = write_tiny(tmp_path, "v3.schem")

    assert "Would write" in sbtool("minecraft", "convert", path, "-o", tmp_path / "a.nbt", "--dry-run").stderr
    sbtool("minecraft", "convert", path, "-o", path, "--to", "sponge2", "--force", exit_code=4)
    assert list(tmp_path.iterdir()) == [path]


@pytest.fixture(params=["cottage", *(pytest.param(name, marks=needs_corpus) for name in REAL_FILES)])
def original(request, tmp_path):
    if request.param != "cottage":
        return CORPUS / "nbt" / request.param
    schematics.populate(tmp_path)
    return tmp_path / "cottage.schem"


def text_of(name, properties):
    pairs = ",".join(f"{key}={value}" for key, value in sorted(properties))
    return f"{name}[{pairs}]" if pairs else name


@pytest.mark.exhaustive
@pytest.mark.parametrize("target", ["sponge2", "sponge3", "litematic"])
def test_nucleation_reads_what_was_written(original, tmp_path, target):
    nucleation = peer("nucleation")
    ours = read(original)

    theirs = nucleation.Schematic.open(str(convert(original, tmp_path, target)[0]))

    assert blocks_in(ours) == {
        (block["x"], block["y"], block["z"]): text_of(block["name"], block["properties"].items())
        for block in theirs.get_all_blocks()
        if not block["name"].endswith(":air")
    }
    for kind, found in {
        "block_entities": theirs.get_all_block_entities(),
        "entities": theirs.get_entities(),
    }.items():
        assert sorted((thing["id"], tuple(thing["position"])) for thing in found) == sorted(
            thing[:2] for thing in things_in(ours, kind)
        )


@pytest.mark.exhaustive
@every_target
def test_litemapy_reads_what_was_written(original, tmp_path, target):
    litemapy, nbtlib = peer("litemapy"), peer("nbtlib")
    if target == "sponge3":
        pytest.skip("litemapy does not read Sponge 3")
    ours, output = read(original), convert(original, tmp_path, target)[0]
    if target == "sponge2" and len(ours.parts[0].palette) > 128:
        pytest.skip("litemapy misreads a Sponge index of two bytes")

    if target == "litematic":
        (region,) = litemapy.Schematic.load(str(output)).regions.values()
    else:
        load = litemapy.Region.from_sponge_nbt if target == "sponge2" else litemapy.Region.from_structure_nbt
        region, _ = load(nbtlib.load(output))

    blocks = ((place, region[place]) for place in region.block_positions())
    assert blocks_in(ours) == {
        place: text_of(block.id, block.properties())
        for place, block in blocks
        if not block.id.endswith(":air")
    }
    assert sorted(tuple(thing.position) for thing in region.tile_entities) == sorted(
        thing[1] for thing in things_in(ours, "block_entities")
    )
    assert [(thing.id, tuple(thing.position)) for thing in region.entities] == [
        thing[:2] for thing in things_in(ours, "entities")
    ]
