from orchestration.dispatch import workers

IN_A_WORKER = """
import sys
import cyclewise.commands.run, orchestration.dispatch.facts
assert not {"dagster", "dbt"} & set(sys.modules)
"""


def test_a_worker_imports_neither_dagster_nor_dbt():
    with workers.pool(1) as pool:
        assert pool.submit(exec, IN_A_WORKER, {}).result() is None
