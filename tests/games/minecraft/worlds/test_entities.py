import pytest

from sbtool.core.values import NonFinite
from tests.games.minecraft.worlds.helpers import answer, counts, minecraft, stored_chunks, world_with
from tests.samples.minecraft_worlds import V1_12, V1_16, WOLF, entity, terrain
from tests.saves.support import tree


def test_entities_are_listed_with_their_passengers_and_counted_by_chunk(original):
    (wolf,) = answer("entities", original, "--name", "rex", "--records")
    busiest = answer("entities", original, "--count", "chunk")[0]

    assert (wolf["type"], wolf["x"], wolf["name"], wolf["uuid"]) == ("minecraft:wolf", 4.5, "Rex", str(WOLF))
    assert wolf["record"]["id"] == "minecraft:wolf"
    assert busiest == {"value": "0,0", "count": 5, "x": 8, "z": 8, "commonest": "minecraft:item"}
    assert counts("entities", original)["minecraft:villager"] == 1


@pytest.mark.parametrize(
    ("options", "gone"),
    [
        ("--type item", {"minecraft:item": 3}),
        ("--type item --box 2,64,1,2,64,1", {"minecraft:item": 1}),
        ("--type gears:*,cow", {"gears:cart": 1, "minecraft:cow": 1}),
        ("--type boat", {"minecraft:boat": 1}),
        ("--type villager", {"minecraft:villager": 1}),
        ("--at 18,64,2", {"minecraft:boat": 1, "minecraft:villager": 1}),
        (f"--uuid {WOLF}", {"minecraft:wolf": 1}),
        ("--inhabited-below 10s", {"minecraft:cow": 1}),
    ],
)
def test_just_what_is_selected_is_deleted(original, valley, options, gone):
    assert answer("entities", valley, *options.split(), "--delete")["types"] == gone

    left = {kind: count - gone.get(kind, 0) for kind, count in counts("entities", original).items()}
    assert counts("entities", valley) == {kind: count for kind, count in left.items() if count}
    assert stored_chunks(valley / "region") == stored_chunks(original / "region")


def test_deleting_needs_a_filter_and_a_match(original, valley):
    minecraft("entities", valley, "--delete", exit_code=2)
    minecraft("entities", valley, "--delete", "--type", "chest", exit_code=1)
    minecraft("entities", valley, "--delete", "--type", "*", "--dry-run")

    assert tree(valley) == tree(original)


def test_a_block_entity_goes_and_its_block_stays(valley):
    minecraft("entities", valley, "--block-entities", "--at", "20,64,3", "--delete")

    (row,) = answer("blocks", valley, "--at", "20,64,3")
    assert (row["name"], row["block_entity"]) == ("gears:press", None)
    assert counts("entities", valley, "--block-entities") == {"minecraft:chest": 1}


@pytest.mark.parametrize("version", [V1_12, V1_16])
def test_older_chunks_hold_their_own_entities_and_one_at_nan_is_reached_by_its_chunk(tmp_path, version):
    lost = {"id": "Arrow", "Pos": [NonFinite.parse("nan"), 0.0, 0.0]}
    jockey = entity("Skeleton", 1, 2, 3, Riding=entity("Spider", 1, 1, 3))
    world = world_with(tmp_path, version, {(0, 0): terrain(version, 0, 0, {}, entities=[lost, jockey])})

    assert [row["type"] for row in answer("entities", world)] == ["Arrow", "Skeleton", "Spider"]
    minecraft("entities", world, "--type", "arrow,minecraft:skeleton", "--box", "0,0,5,5", "--delete")
    assert counts("entities", world) == {"Spider": 1}


@pytest.mark.parametrize("kind", [[], ["--block-entities"]])
def test_the_entities_of_a_schematic(tmp_path, kind):
    path = tmp_path / "cut.schem"
    chest = {"id": "minecraft:chest", "x": 1, "y": 1, "z": 1}
    mobs = [entity("minecraft:boat", 2, 1, 2, Passengers=[entity("minecraft:cow", 2, 1, 2)])]
    chunk = terrain(V1_16, 0, 0, {(1, 1, 1): "minecraft:chest"}, [chest], entities=mobs)
    minecraft(
        "convert", world_with(tmp_path / "w", V1_16, {(0, 0): chunk}), "--box", "1,1,1,3,3,3", "-o", path
    )

    minecraft("entities", path, *kind, "--type", "boat,chest", "--delete")

    left = [(row["type"], row["x"]) for row in answer("entities", path, *kind)]
    assert left == ([] if kind else [("minecraft:cow", 1)])
