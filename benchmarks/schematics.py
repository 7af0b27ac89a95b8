"""The material list of a large litematic, against nucleation, which is written in Rust."""

import json
from collections import Counter

from benchmarks import inputs
from benchmarks.harness import InProcess, Work, peer_script, race, sbtool
from sbtool.core.files.source import Source
from sbtool.games.minecraft.schematics.files import read_schematic
from sbtool.games.minecraft.schematics.model import material_list
from tests.samples import schematics


def describe(counts):
    return repr(sorted(counts.items())).encode()


def count_materials(path):
    with Source.open(path) as source:
        return material_list(read_schematic(source, with_things=False).parts)


def sbtool_materials(path):
    return Work(count_materials, [path], describe)


def nucleation_materials(path):
    from benchmarks.peers.count_materials import count_materials

    return Work(count_materials, [path], describe)


def nucleation_loading(path):
    import nucleation

    return Work(lambda path: nucleation.Schematic.open(str(path)), [path])


def printed_counts(output):
    return Counter({row["value"]: row["count"] for row in json.loads(output)})


def run(folder):
    path = inputs.CORPUS / "nbt" / "big_storage.litematic"
    if not path.exists():
        schematics.populate(folder)
        path = folder / "cottage.litematic"
    in_process = {
        "sbtool": InProcess(sbtool_materials, path),
        "sbtool, interpreted": InProcess(sbtool_materials, path, interpreted=True),
        "nucleation": InProcess(nucleation_materials, path),
        "nucleation, only loading": InProcess(nucleation_loading, path),
    }
    race(f"Material list of {path.name}, in process", in_process, rounds=2)
    commands = {
        "sbtool": sbtool("minecraft", "blocks", path, "--count", "--json", answer=printed_counts),
        "nucleation": peer_script("count_materials.py", path, answer=printed_counts),
    }
    race("The same, as a command", commands, rounds=3)
