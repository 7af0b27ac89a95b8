"""A character with all the lists of slots that the rules know."""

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
    return player_content() | {"inventory": inventory | changes}
