"""The DuckDB file: raw schema, loading, publishing, migrations and export."""
