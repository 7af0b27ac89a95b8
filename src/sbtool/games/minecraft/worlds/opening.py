"""The world that a path stands for: a world's or a server's folder, a dimension's, or one region."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path

from sbtool.core.errors import FormatError
from sbtool.core.files.source import PathName, Source
from sbtool.documents.detect import identify, wrong_kind
from sbtool.games.minecraft.blocks.selection import REGION_SIDE, Position
from sbtool.games.minecraft.blocks.world import OVERWORLD, World
from sbtool.games.minecraft.chunks.java_chunk import FOLDERS, TERRAIN
from sbtool.games.minecraft.formats.region import SUFFIXES, Region
from sbtool.games.minecraft.formats.region_scan import whereabouts
from sbtool.games.minecraft.worlds import folders
from sbtool.games.minecraft.worlds.dimension import LoneRegion, region_named
from sbtool.games.minecraft.worlds.java_world import JavaWorld, RegionWorld


def open_world(path: PathName) -> World:
    world = find_world(path)
    if world is not None:
        return world
    if os.path.isdir(path):
        hint = "name the folder that holds level.dat, a server's folder, or a region file"
        raise FormatError(os.fspath(path), None, "is not a Minecraft world", hint)
    with Source.open(path) as source:
        raise wrong_kind(identify(source), "a Minecraft world or region")


def find_world(path: PathName) -> World | None:
    """None for what is something else, such as a schematic."""
    place = Path(path)
    if place.name in folders.LEVEL_FILES and place.is_file() and _has_chunks(place.parent):
        place = place.parent
    if world := _bedrock_world(place):
        return world
    if place.is_dir():
        return find_java_world(place) or _bedrock_world_around(place)
    return _around_region(place) if place.is_file() else None


def is_bedrock(path: Path) -> bool:
    if path.is_dir():
        return (path / "db").is_dir() and folders.is_world(path) and not (path / "region").is_dir()
    return path.suffix.lower() in (".mcworld", ".mctemplate", ".zip") and path.is_file()


def _bedrock_world(path: Path) -> World | None:
    if not is_bedrock(path):
        return None
    from sbtool.games.minecraft.bedrock.blocks.world import find_bedrock_world

    return find_bedrock_world(path)


def _bedrock_world_around(folder: Path) -> World | None:
    main = bedrock_folder_for(folder)
    return _bedrock_world(main) if main else None


def bedrock_folder_for(folder: Path) -> Path | None:
    """A Bedrock world's folder, from its database's, its server's, or one that holds no other world."""
    if folders.own_name(folder) == "db":
        main: Path | None = folders.above(folder)
    else:
        main = folders.main_world(folder) or folders.bedrock_server_world(folder)
    return main if main and is_bedrock(main) else None


def find_java_world(folder: Path) -> JavaWorld | None:
    name = str(folder)
    os.listdir(folder)  # If it cannot be read, that is the thing to say.
    if folders.is_world(folder):
        return JavaWorld(name, folder)
    world = _without_a_level(name, folder)
    # Mods and packs have folders named entities too.
    is_real = world and (
        folders.is_world(world.folder) or any(one.areas() for one in world.dimensions.values())
    )
    return world if is_real else None


def _without_a_level(name: str, folder: Path) -> JavaWorld | None:
    if folders.own_name(folder) in FOLDERS and not folders.is_dimension(folder):
        return _around_dimension(name, folders.above(folder))
    if folders.is_dimension(folder):
        return _around_dimension(name, folder)
    if main := folders.main_world(folder):
        return None if is_bedrock(main) else JavaWorld(name, main, server=folder)
    return JavaWorld(name, folder) if folders.find_dimensions(folder, None) else None


def _has_chunks(folder: Path) -> bool:
    return is_bedrock(folder) or bool(folders.find_dimensions(folder, None))


def _around_dimension(name: str, folder: Path) -> JavaWorld:
    """The world of a dimension's folder, with that dimension as the one that is meant."""
    world = JavaWorld(name, folders.world_around(folder) or folder)
    for dimension in world.dimensions.values():
        if os.path.samefile(dimension.folder, folder):
            world.default_dimension = dimension.name
            return world
    # The game does not use this folder, but the user may still mean it.
    return JavaWorld(name, folder)


def _around_region(path: Path) -> World | None:
    named = region_named(path.name)
    if named and folders.own_name(path.parent) in FOLDERS:
        world = _around_dimension(str(path), folders.above(path.parent))
        dimension = world.dimension()
        only = world.dimensions[dimension.name]
        only.only, only.suffix = named
        world.dimensions = {only.name: only}
        return world
    with Source.open(path) as source:
        region = Region(source)
        if not (region.is_plausible() or (source.suffix in SUFFIXES and not _is_compressed(source))):
            return None
        return RegionWorld(LoneRegion(OVERWORLD, path, *_content_of(region)))


def _is_compressed(source: Source) -> bool:
    return source.head(2) == b"\x1f\x8b"


def _content_of(region: Region) -> tuple[str, Position]:
    """The folder that a region belongs in, and its position, by its name or else by a chunk's own word."""
    for slot in region.locations:
        with contextlib.suppress(FormatError):
            content, position = whereabouts(region.read(slot).value)
            if position:
                origin = region.grid.origin or (position[0] // REGION_SIDE, position[1] // REGION_SIDE)
                return content if content in FOLDERS else TERRAIN, origin
    return TERRAIN, region.grid.origin or (0, 0)
