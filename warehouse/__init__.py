"""The DuckDB file: raw schema, loading, publishing, migrations, export and the report."""
