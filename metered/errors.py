"""What can go wrong between a meter file and its dispatch. Messages are shown to the user."""


class MeterError(ValueError):
    """A meter file, or what the study says about it, cannot be used."""


class DateOrderError(MeterError):
    """A file's dates could have the day or the month first."""
