"""Keeps PyPSA off the terminal and off the internet."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import pypsa


@contextmanager
def quiet_pypsa() -> Iterator[None]:
    pypsa.options.general.allow_network_requests = False
    levels = {logger: logger.level for logger in map(logging.getLogger, ("pypsa", "linopy"))}
    for logger in levels:
        logger.setLevel(logging.CRITICAL)
    # A new Network turns on INFO logging for the whole process unless the root has a handler.
    placeholder = logging.NullHandler()
    logging.getLogger().addHandler(placeholder)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.getLogger().removeHandler(placeholder)
        for logger, level in levels.items():
            logger.setLevel(level)
