"""What the rest of cyclewise calls: meter files in, dispatch tables or a draft study out."""

from metered.dispatch import Dispatch, read_meters

__all__ = ["Dispatch", "read_meters"]
