"""A character with all the lists of slots that the rules know."""

from examples import blank_records as blank
from tests.samples.starbound import item, player_content

BAGS = ("mainBag", "materialBag", "objectBag", "reagentBag", "foodBag")
LINK = {"type": "mainBag", "location": 0}


def character(bag_size=40, **changes):
    inventory = {
        "itemBags": {name: [item("torch")] * bag_size for name in BAGS},
        "customBar": [[[LINK, LINK]] * 6] * 2,
        "customBarGroup": 0,
        "headSlot": item("hat"),
    }
    return blank.filled(blank.PLAYER, player_content() | {"inventory": inventory | changes})


def quest():
    """An active one, alone in its arc."""
    step = {"questId": "intro", "templateId": "intro", "parameters": {}}
    arc = {"quests": [{"id": "QuestDescriptor", "version": 3, "content": step}]}
    content = {
        "state": "Active",
        "arc": {"id": "QuestArcDescriptor", "version": 1, "content": arc},
        **dict.fromkeys(("arcPos", "money", "lastUpdatedOn"), 0),
        "rewards": [],
        "parameters": {},
    }
    return {"id": "Quest", "version": 3, "content": content}
