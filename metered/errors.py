"""What can go wrong between a meter file and its dispatch. Messages are shown to the user."""


class MeterError(ValueError):
    """A meter file, or what the study says about it, cannot be used."""
