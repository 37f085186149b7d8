"""Lets the solve of one network start from the optimum of a similar one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from solver.lp.arrays import Bools
from solver.lp.cuts import BaseOptimum


@dataclass
class Basis:
    """The corridors that a solve kept, and its optimum on those. Either may be unknown."""

    congested: Bools | None = None
    optimum: BaseOptimum | None = None


_start: ContextVar[Basis] = ContextVar("start")
_record: ContextVar[Basis] = ContextVar("record")


@contextmanager
def recorded_basis() -> Iterator[Basis]:
    """Gives a Basis, which the first solve on the fast path within the block fills in."""
    basis = Basis()
    token = _record.set(basis)
    try:
        yield basis
    finally:
        _record.reset(token)


@contextmanager
def warm_start(basis: Basis) -> Iterator[None]:
    """Starts each solve within the block from this basis, if it has the network's shape.

    That changes how long a solve takes and which of several equal optima it finds, nothing else.
    """
    token = _start.set(basis)
    try:
        yield
    finally:
        _start.reset(token)


def starting_basis() -> Basis:
    return _start.get(Basis())


def record(found: Basis) -> None:
    basis = _record.get(found)
    if basis.congested is None:
        basis.congested, basis.optimum = found.congested, found.optimum
