"""Text from files, ports and devices, made safe to print."""


def printable(text: object) -> str:
    """Control characters become visible escapes, so that none reaches the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
