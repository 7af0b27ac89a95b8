"""Amounts as people say them."""


def size_text(size: int) -> str:
    amount = float(size)
    for unit in ("B", "kB", "MB", "GB"):
        if amount < 1000 or unit == "GB":
            break
        amount /= 1000
    return f"{size} B" if unit == "B" else f"{amount:.1f} {unit}"


def duration_text(seconds: float) -> str:
    hours, minutes = divmod(int(seconds) // 60, 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def count_text(count: int, noun: str, plural: str | None = None) -> str:
    """`1 file`, `2,048 files`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
