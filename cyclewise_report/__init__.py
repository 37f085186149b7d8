"""The HTML report, its figures and the dashboard, made from the marts alone."""
