"""What can be wrong with a warehouse or a request to it. Messages are shown to the user."""


class WarehouseError(ValueError):
    """The warehouse is missing, unreadable or too new, or lacks what was asked for."""
