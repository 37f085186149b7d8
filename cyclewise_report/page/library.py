"""Vega and Vega-Lite as one script. Bundling them takes seconds, so the result is kept."""

import os
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import platformdirs

from warehouse.folder import replacing


def script() -> str:
    root = os.environ.get("CYCLEWISE_CACHE") or platformdirs.user_cache_dir("cyclewise")
    kept = Path(root) / "report" / f"vega-{metadata.version('vl-convert-python')}.js"
    with suppress(OSError):
        return kept.read_text("utf-8")

    import vl_convert

    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    with suppress(OSError):  # A cache that cannot be written only costs time.
        kept.parent.mkdir(parents=True, exist_ok=True)
        with replacing(kept) as partial:
            partial.write_bytes(bundle.encode())
    return bundle
