"""An Apache Superset dashboard of the marts, as a bundle to import."""
