"""What has to follow when two characters exchange their ships."""

from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.records import Record
from tests.samples.saves import NOVA_UUID
from tests.samples.starbound import HERO_UUID, player_content, write_player
from tests.support import sbtool_json


def test_a_spot_aboard_is_forgotten_and_one_on_a_planet_is_kept(saves):
    aboard = {"world": f"ClientShipWorld:{HERO_UUID}", "target": [999.0, 1024.0]}
    ashore = {"world": "CelestialWorld:120:-45:7:2", "target": [80.0, 120.0]}
    contexts = {HERO_UUID: (aboard, ashore), NOVA_UUID: (ashore, aboard)}
    for uuid, (revive, back) in contexts.items():
        record = Record("ClientContext", 6, {"reviveWarp": revive, "returnWarp": back})
        (saves / f"universe/{uuid}.clientcontext").write_bytes(sbvj.encode(record))

    assert "ship's spawn" in saves.run("swap-ships", "Hero", "Nova").stderr

    hero, nova = (sbtool_json("get", saves / f"universe/{uuid}.clientcontext", "{}") for uuid in contexts)
    assert hero == {"reviveWarp": aboard | {"target": None}, "returnWarp": ashore}
    assert nova == {"reviveWarp": ashore, "returnWarp": aboard | {"target": None}}


def test_the_crew_is_spoken_of_where_there_is_one(saves):
    assert "crew of" not in saves.run("swap-ships", "Hero", "Nova").stderr
    crew = {"companions": {"companions": {"shipCrew": [{"name": "Tobin"}]}}}
    write_player(saves / f"player/{HERO_UUID}.player", player_content() | crew)

    assert "crew of Hero (Tobin)" in saves.run("swap-ships", "Hero", "Nova").stderr
