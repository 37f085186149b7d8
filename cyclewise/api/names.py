"""Lists of names that the tab key completes."""

from collections.abc import Callable, Iterable
from typing import Any


class Names(list[str]):
    """Each name is also an attribute, with `_` for `-`, which gives the thing of that name."""

    def __init__(self, names: Iterable[str], fetch: Callable[[str], Any]) -> None:
        super().__init__(names)
        self._fetch = fetch

    def __dir__(self) -> list[str]:
        return [name.replace("-", "_") for name in self]

    def __getattr__(self, attribute: str) -> Any:
        for name in self:
            if name.replace("-", "_") == attribute:
                return self._fetch(name)
        from cyclewise_text import suggestions

        raise AttributeError(f"No {attribute!r} here. {suggestions.hint(attribute, dir(self))}")

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)
