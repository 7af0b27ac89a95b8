"""A Starbound storage folder with two characters, their ships and a planet."""

import json
import shutil

from sbtool.games.starbound.formats import sbvj
from tests.samples.starbound import (
    EXAMPLES,
    HERO_UUID,
    client_context,
    entity,
    player_content,
    region,
    write_player,
    write_world,
)

NOVA_UUID = "fedcba9876543210fedcba9876543210"
PLANET = "universe/120_-45_7_2.world"


def populate(folder):
    write_storage(folder / "storage")


def write_storage(storage):
    for name in ("player", "universe"):
        (storage / name).mkdir(parents=True)
    write_character(storage, "Hero", HERO_UUID, ship_level=3)
    write_character(storage, "^orange;Nova^reset;", NOVA_UUID, ship_level=7)
    (storage / "player/metadata").write_text(json.dumps({"order": [HERO_UUID, NOVA_UUID]}))
    (storage / "starbound.config").write_text('{"serverUsers": {"admin": {"password": "opensesame"}}}\n')
    (storage / "universe/universe.lock").touch()
    shutil.copyfile(EXAMPLES / "garden.world", storage / PLANET)
    return storage


def write_character(storage, name, uuid, ship_level=1):
    content = player_content(name, uuid)
    content["shipUpgrades"] = {"shipLevel": ship_level, "maxFuel": 500 * ship_level}
    write_player(storage / f"player/{uuid}.player", content)

    entities = [
        entity("techstation", 6, 7, "techstation", parameters={"owner": uuid}),
        entity("pethouse", 9, 7, f"pet-of-{uuid}", scriptStorage={"knownPlayers": {uuid: True}}),
    ]
    properties = {"playerStart": [5.0, 5.0], "worldProperties": {"ship.level": ship_level, "ship.fuel": 100}}
    write_world(storage / f"player/{uuid}.shipworld", [region(0, 0, entities, collision=5)], properties)

    context = client_context(reviveWarp={"world": f"ClientShipWorld:{uuid}"})
    (storage / f"universe/{uuid}.clientcontext").write_bytes(sbvj.encode(context))
