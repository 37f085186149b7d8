"""The HTML report and its figures, made from the marts alone."""
