"""A blueprint, as a folder or a .sment archive."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from sbtool.core.damage import DamageList
from sbtool.core.errors import FormatError
from sbtool.core.files.folder_view import Folder
from sbtool.core.files.source import Source
from sbtool.documents.findings import Finding
from sbtool.documents.tree import ValueTree
from sbtool.games.starmade.documents.base import MAIN, Facts, Names, StarMadeDocument, Structure, materials
from sbtool.games.starmade.documents.part import controller_facts, header_facts, oddities
from sbtool.games.starmade.documents.region import RESTORE_ADVICE, check_files, files_content
from sbtool.games.starmade.formats import header, links, lossless, meta, parts
from sbtool.games.starmade.formats.blueprint import PART_FILES, Entity

if TYPE_CHECKING:
    from sbtool.games.starmade.formats.docking import Berth

_SUMMARY = (
    *("kind", "name", "entity_type", "game_version", "header_version", "data_format", "dimensions"),
    *("blocks", "manifest_blocks", "manifest", "docks_total", "blocks_total"),
)


class BlueprintDocument(StarMadeDocument):
    kind = "blueprint"
    description = "StarMade blueprint"

    def __init__(self, folder: Folder, name: str, source: Source | None) -> None:
        super().__init__(name, source)
        self.main = Entity(folder, self.skipped.append)

    def summary(self) -> Facts:
        details = self.details({})
        return {key: details[key] for key in _SUMMARY}

    def details(self, names: Names) -> Facts:
        from sbtool.games.starmade.formats.docking import berths

        places = {berth.entity: berth for berth in berths(self.main)}
        return self._entity_facts(self.main, None, names, places)[0]

    def content(self) -> Facts:
        return self._entity_content(self.main)

    def structures(self) -> Iterator[Structure]:
        for entity in self.main.walk():
            yield Structure("/".join(entity.path) or MAIN, self.cubes(entity.segments()))

    def assembled(self, with_docks: bool = True) -> list[Structure]:
        from sbtool.games.starmade.formats.docking import berths

        structures = [Structure(MAIN, self.cubes(self.main.segments()), core=self.main.core)]
        for dock, in_parent, in_main, problem in list(berths(self.main))[1:] if with_docks else ():
            name, cubes = "/".join(dock.path), self.cubes(dock.segments())
            if in_main:
                structures.append(Structure(name, cubes, None, in_main, in_parent, dock.core))
            elif problem:
                what = f"{name} and what is docked to it" if dock.docks else name
                self.warnings.append(f"{self.name}: left out {what}: {problem}")
        return structures

    def mod_names(self) -> Names:
        return {block.id: f"{block.name} ({block.mod})" for block in self.main.mod_blocks}

    def value_tree(self) -> ValueTree:
        from sbtool.games.starmade.documents.trees import BlueprintTree

        return BlueprintTree(self.main)

    def check(self) -> Iterator[Finding]:
        damage = DamageList()
        for entity in Entity(self.main.folder, damage.append).walk():
            yield from self._check_parts(entity, damage)
            findings = list(check_files(self, entity.data))
            yield from findings
            if entity.header is not None and not any(finding.severity == "fault" for finding in findings):
                yield from self._check_manifest(entity, entity.header)

    def _entity_facts(
        self, entity: Entity, attached_by: str | None, names: Names, places: Mapping[Entity, Berth]
    ) -> tuple[Facts, header.Box | None]:
        """An entity's facts, and the box that it and its docks take up in the main entity."""
        from sbtool.games.starmade.documents.dock_facts import around, place_facts, placed_box

        listed = meta.listed_docks(entity.meta) if entity.meta else {}
        own, own_box = self._block_facts(entity, names)
        below = [
            self._entity_facts(dock, listed.get(dock.folder.name), names, places) for dock in entity.docks
        ]
        docks = [facts for facts, _ in below]
        boxes = [placed_box(places[entity], own_box), *(box for _, box in below)]
        whole = around(corner for box in boxes if box for corner in box)
        facts = {
            "kind": self.kind,
            "name": entity.folder.name,
            "attached_by": attached_by,
            **place_facts(places[entity]),
            **header_facts(entity.header),
            "meta_version": entity.meta and entity.meta["version"],
            "mods": sorted({block.mod for block in entity.mod_blocks}),
            **own,
            "docks_total": len(docks) + sum(dock["docks_total"] for dock in docks),
            "blocks_total": own["blocks"] + sum(dock["blocks_total"] for dock in docks),
            "dimensions_total": header.box_size(whole),
            "docks": docks,
        }
        return facts, whole

    def _block_facts(self, entity: Entity, names: Names) -> tuple[Facts, header.Box | None]:
        from sbtool.games.starmade.formats.census import BlockCensus, against_manifest

        controllers = entity.logic["controllers"] if entity.logic else []
        # Links may still count from the core of smd2 when the blocks were converted to smd3.
        shift = entity.core - links.core_of(entity.logic) if entity.logic else 0
        positions = [tuple(axis + shift for axis in controller["position"]) for controller in controllers]
        census = BlockCensus(self.cubes(entity.segments()), wanted=positions)
        verdict, proper = against_manifest(entity, census)
        facts = {
            "data_format": entity.data.format and entity.data.format.name,
            "segment_versions": sorted(census.versions),
            "dimensions": header.box_size(proper.box),
            "blocks": census.counts.total(),
            "manifest": verdict,
            "manifest_differences": _differences(entity, census.counts, names),
            "materials": materials(census.counts, names),
            "controllers": [
                controller_facts(controller, names, census.found.get(position) or None)
                for controller, position in zip(controllers, positions, strict=True)
            ],
        }
        return facts, proper.box

    def _entity_content(self, entity: Entity) -> Facts:
        return {
            "name": entity.folder.name,
            **{kind.name: lossless.to_json(entity.part(kind)) for kind in PART_FILES},
            "mod_blocks": [block._asdict() for block in entity.mod_blocks],
            "regions": files_content(self, entity.data),
            "docks": map(self._entity_content, entity.docks),
        }

    def _check_parts(self, entity: Entity, damage: list[FormatError]) -> Iterator[Finding]:
        for kind, file in PART_FILES.items():
            yield from (
                self.note(entity.folder.where(file), oddity) for oddity in oddities(entity.part(kind))
            )
        # Reading them is the check.
        _ = entity.mod_blocks
        while damage:
            yield self.fault(damage.pop(0), RESTORE_ADVICE)
        if entity.meta is None:
            return
        where = entity.folder.where(PART_FILES[parts.META])
        listed = {name.upper(): name for name in meta.listed_docks(entity.meta)}
        for dock in entity.docks:
            if listed.pop(dock.folder.name.upper(), None) is None:
                yield self.note(
                    where, f"does not list the dock {dock.folder.name}, so the game leaves it out"
                )
        for name in listed.values():
            error = FormatError(where, None, f"lists the dock {name}, whose folder is missing")
            yield self.fault(error, "copy the whole blueprint again, with its ATTACHED folders")

    def _check_manifest(self, entity: Entity, tree: parts.Tree) -> Iterator[Finding]:
        from sbtool.games.starmade.formats.census import BlockCensus, against_manifest

        listed = header.manifest_counts(tree).total()
        if listed and not entity.data.names:
            error = FormatError(
                entity.folder.where("DATA"), None, f"no region file holds the {listed} blocks"
            )
            yield self.fault(error, "copy the whole blueprint again, with its DATA folders")
            return
        census = BlockCensus(self.cubes(entity.segments()))
        verdict, _ = against_manifest(entity, census)
        where, found = entity.folder.where(PART_FILES[parts.HEADER]), census.counts.total()
        if verdict == "stale":
            yield self.note(
                where, f"{found - listed} stale blocks lie outside the box, and not in the manifest"
            )
        elif verdict == "differs":
            problem = f"the manifest ({listed} blocks) differs from the region files ({found} blocks)"
            yield self.note(where, problem, "`sbtool starmade inspect` lists the differences")


def _differences(entity: Entity, counts: Counter[int], names: Names) -> list[Facts]:
    manifest = header.manifest_counts(entity.header) if entity.header else counts
    return [
        {
            "id": block_id,
            "name": names.get(block_id),
            "manifest": manifest[block_id],
            "found": counts[block_id],
        }
        for block_id in sorted({*manifest, *counts})
        if manifest[block_id] != counts[block_id]
    ]
