"""The top-level commands."""

from tests.commands.scenarios import changes, exits, fails, listing, lists, prints, reports, writes

KINDS = {
    "player": "hero.player",
    "world": "garden.world",
    "ship": "ship.shipworld",
    "universe": "universe.chunks",
    "pak": "lantern.pak",
    "nbt": "level.dat",
    "bedrock nbt": "bedrock_level.dat",
    "snbt": "level.snbt",
    "region": "r.0.0.mca",
    "bedrock folder": "island",
    "mcworld": "island.mcworld",
    "schematic": "cottage.schem",
    "litematic": "cottage.litematic",
    "blueprint": "Scout.sment",
    "blueprint folder": "Scout",
    "starmade entity": "ENTITY_SHIP_Scout.ent",
    "template": "wing.smtpl",
    "sector": "home.smsec",
    "header": "header.smbph",
    "logic": "logic.smbpl",
    "meta": "meta.smbpm",
    "segments": "Scout.0.0.0.smd3",
    "json": "patch.json",
}
FOLDERS = {"java folder": "valley", "starbound folder": "storage"}
CONTEXT = "storage/universe/0123456789abcdef0123456789abcdef.clientcontext"
NOVA = "storage/player/fedcba9876543210fedcba9876543210.player"
VALUES = (".value", ".old", ".new")
#: What a dump holds of the save itself. Plain NBT and JSON are nothing else.
CONTENT = (".content", ".value", ".settings", ".level", ".players.*", ".entities.*", ".maps.*", ".other.*")
DUMPED = {
    "pak": (".metadata",),
    **dict.fromkeys(["bedrock folder", "mcworld"], (*CONTENT, ".overworld.*", ".nether.*")),
    **dict.fromkeys(["nbt", "bedrock nbt", "snbt", "schematic", "litematic", "json"], ("$",)),
}
MONEY = "inventory.currencies.money"
BACKUP = ("save backup --dir storage --store store",)

SCENARIOS = [
    *(
        scenario
        for kind, file in (KINDS | FOLDERS).items()
        for scenario in reports(kind, f"info {file}") + reports(kind, f"check {file}")
    ),
    *reports("client context", f"info {CONTEXT}"),
    *reports("batch", "info junk.bin hero.player absent"),
    *fails("info <hero.player>"),
    *reports("faults", "check damaged.world headless.world"),
    *reports("damaged region", "check r.0.0.mca", damage=("r.0.0.mca",)),
    *reports("mods", "check Starbound/storage --assets Starbound --without Glowworms"),
    *reports("batch", "check junk.bin hero.player absent"),
    *fails("check <hero.player>"),
    *exits("no terminal", "browse hero.player"),
    *fails("browse <hero.player>"),
    *(
        s
        for kind, file in KINDS.items()
        for s in prints(kind, f"dump {file}", data=DUMPED.get(kind, CONTENT))
    ),
    *writes("dump <hero.player>"),
    *changes("report", "dump hero.player -o out"),
    *prints("map", "get hero.player identity", data=("$",)),
    *reports("string", "get hero.player identity.name"),
    *prints("all", "get hero.player identity.name --all"),
    *exits("no such path", "get hero.player nothing"),
    *exits("bad path", "get hero.player a["),
    *lists("each", "get storage --each identity.name"),
    *prints("each, jsonl", "get storage --each identity.name --format jsonl"),
    *reports("each, no such path", "get storage --each nothing"),
    *reports("each, batch", "get storage --each identity.name", damage=(NOVA,)),
    *fails("get <hero.player> identity.name"),
    *writes("set <hero.player> identity.name Wren"),
    *exits("in place", "set level.dat Data.raining 1"),
    *exits("no such path", "set hero.player no.thing 1"),
    *exits("wrong type", "set level.dat Data.raining text"),
    *exits("patch", "set hero.player --patch patch.json"),
    *exits("each", f"set storage --each {MONEY} 0 --store store"),
    *exits("each, no such path", "set storage --each no.thing 0 --store store"),
    *exits("each, batch", f"set storage --each {MONEY} 0 --store store", damage=(NOVA,)),
    *changes("report", "set hero.player identity.name Wren", data=VALUES),
    *reports("report, unchanged", "set level.dat Data.raining 0"),
    *changes("report, bedrock", "set island players.local.PlayerLevel 4 --store store", data=VALUES),
    *changes("report, level of bedrock", "set island level.LevelName Isle --store store", data=VALUES),
    *changes("report, each", f"set storage --each {MONEY} 0 --store store", data=VALUES),
    *changes("report", "delete level.dat Data.raining", data=VALUES),
    *reports("report, each", f"delete storage --each {MONEY} --store store", data=VALUES),
    *changes("report", "edit hero.player identity --resume identity.json", data=VALUES),
    *writes("delete <level.dat> Data.raining"),
    *exits("no such path", "delete level.dat nothing"),
    *exits("breaks a rule", "delete hero.player identity"),
    *exits("each", f"delete storage --each {MONEY} --store store"),
    *exits("each, no such path", "delete storage --each nothing --store store"),
    *writes("edit <hero.player> identity --resume identity.json"),
    *exits("no such path", "edit hero.player nothing"),
    *listing("files", f"diff <hero.player> {NOVA}", data=VALUES),
    *reports("same", "diff hero.player hero.player"),
    *exits("quiet", f"diff hero.player {NOVA} --quiet"),
    *lists("stat", f"diff hero.player {NOVA} --stat"),
    *lists("worlds", "diff garden.world griefed.world", data=VALUES),
    *lists("folders", "diff valley-yesterday survival", data=VALUES),
    *lists(
        "java blocks",
        "diff valley-yesterday valley",
        data=VALUES,
        after=("minecraft replace valley * gold_block --at 3,64,5 --store store",),
    ),
    *lists("folders, stat", "diff valley-yesterday survival --stat"),
    *lists("folder and pak", "diff lantern assets.pak", data=VALUES),
    *lists("bedrock", "diff island-backup island", data=VALUES, after=("leveldb rm island scoreboard",)),
    *listing("files", "find diamond <hero.player> garden.world", data=VALUES),
    *lists("java folder", "find minecraft: valley", data=VALUES),
    *reports("bedrock folder", "find minecraft: island", data=VALUES),
    *reports("schematic", "find minecraft: cottage.schem", data=VALUES),
    *reports("starbound folder", "find chest storage", data=VALUES),
    *reports("pak", "find lantern lantern.pak", data=VALUES),
    *reports("no match", "find zzzz hero.player"),
    *reports("batch", "find diamond junk.bin hero.player absent", data=VALUES),
    *exits("bad pattern", "find -E ( hero.player"),
    *lists("replace in file", "find diamond hero.player --replace coal"),
    *lists("replace in file, dry run", "find diamond hero.player --replace coal --dry-run"),
    *lists("replace in folder", "find diamond storage --replace coal --store store"),
    *lists("replace in folder, dry run", "find diamond storage --replace coal --store store --dry-run"),
    *lists("replace in folders", "find diamond storage survival --replace coal --store store", data=VALUES),
    *reports("replace, no match", "find zzzz hero.player --replace coal"),
    *changes("world", "repair damaged.world -o out"),
    *reports("from backup", "repair damaged.world --from damaged.world.bak1 -o out"),
    *reports("headless", "repair headless.world -o out"),
    *reports("donor", "repair headless.world --donor garden.world -o out"),
    *reports("region", "repair r.0.0.mca -o out"),
    *reports(
        "region from backup",
        "repair r.0.0.mca --from survival/region/r.0.0.mca -o out",
        damage=("r.0.0.mca",),
    ),
    *reports("player", f"repair hero.player --from {NOVA} -o out", damage=("hero.player",)),
    *reports("bedrock folder", "repair island -o out"),
    *reports("sound folder", "repair storage --store store"),
    *changes("folder", "repair storage --store store", after=BACKUP, damage=(NOVA,)),
    *reports("folder without backup", "repair storage --store store", damage=(NOVA,)),
    *changes("java folder", "repair survival --store store", damage=("survival/level.dat",)),
    *exits("no output", "repair damaged.world"),
    *writes("repair <ship.shipworld>"),
]
