"""The material list of a schematic by nucleation's quickest way: the histogram in its signature."""

import json
import sys
from collections import Counter

import nucleation


def count_materials(path):
    counts = Counter()
    for state, count in json.loads(nucleation.Schematic.open(str(path)).signature())["histogram"].items():
        counts[state.partition("|")[0]] += count
    return counts


if __name__ == "__main__":
    print(json.dumps([{"value": name, "count": n} for name, n in count_materials(sys.argv[1]).items()]))
