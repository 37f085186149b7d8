"""Where a network came from. Kept in its `meta`, which survives copying and pickling."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pypsa

from solver.description import Note
from solver.errors import NetworkError, SolveError

_KEY = "cyclewise"


def remember(network: pypsa.Network, source: str, notes: Iterable[Note] = ()) -> None:
    pairs = [[note.severity, note.text] for note in notes]
    network.meta = {**network.meta, _KEY: {"source": source, "notes": pairs}}


def add_warning(network: pypsa.Network, text: str) -> None:
    known = network.meta.get(_KEY, {})
    notes = [*known.get("notes", []), ["warning", text]]
    network.meta = {**network.meta, _KEY: known | {"notes": notes}}


def is_file(network: pypsa.Network) -> bool:
    """Whether we read it ourselves, rather than being handed it in Python."""
    return "source" in network.meta.get(_KEY, {})


def source_of(network: pypsa.Network) -> str:
    return str(network.meta.get(_KEY, {}).get("source") or network.name or "network")


def loading_notes(network: pypsa.Network) -> list[Note]:
    return [Note(*pair) for pair in network.meta.get(_KEY, {}).get("notes", [])]


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Puts the file's name before the message of an error meant for the user."""
    try:
        yield
    except (NetworkError, SolveError) as error:
        error.args = (f"{source}: {error}",)
        raise
