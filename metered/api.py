"""What the rest of cyclewise calls: meter files in, dispatch tables or a draft study out."""

from metered.dispatch import Dispatch, read_meters
from metered.draft import draft_study

__all__ = ["Dispatch", "draft_study", "read_meters"]
