from types import SimpleNamespace


def like(status, **changes):
    """The result of a `stat`, as another system would have given it."""
    fields = {name: getattr(status, name) for name in dir(status) if name.startswith("st_")}
    return SimpleNamespace(**fields | changes)
