"""Join the tables of a study's scenarios and sweeps."""

from phaseproof.steps.task import Task
from phaseproof.store.parquet import read_coverage, read_table, schema_of, write_tables


def run(task: Task) -> None:
    coverage = []
    for table, path in task.outputs.items():
        if table != "coverage":
            parts = task.inputs(table).values()
            coverage += [row for part in parts for row in read_coverage(part)]
            write_tables(path, schema_of(table, task.names), map(read_table, parts), task.stamp)
    task.write("coverage", coverage)
