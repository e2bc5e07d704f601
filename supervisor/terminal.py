"""Keeps text from files, buses and other programs from working the terminal."""


def printable(text: str) -> str:
    """Escape whatever a terminal would obey or hide."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
