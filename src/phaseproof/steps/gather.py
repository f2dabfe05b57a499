"""Join the tables of a study's scenarios and sweeps."""

from phaseproof.steps.task import Task
from phaseproof.store.parquet import read_table, schema_of, write_tables


def run(task: Task) -> None:
    for table, path in task.outputs.items():
        if table != "coverage":
            write_tables(path, schema_of(table, task.names), map(read_table, task.inputs(table).values()), task.stamp)
    task.write("coverage", task.coverage_so_far())
