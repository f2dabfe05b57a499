"""The workflow starts this process for each job. It is not a public command."""

import sys

from phaseproof.pipeline.warm import TERMINAL, delegate, has_terminal, serve

if __name__ == "__main__":
    serving, terminal = sys.argv[1:2] == ["--serve"], has_terminal()
    if not serving and (status := delegate(sys.argv[1:], terminal)) is not None:
        sys.exit(status)

    from phaseproof.steps.runner import prepare_for_forks, run_job

    if serving:
        serve(
            int(sys.argv[2]),
            prepare_for_forks,
            run_job,
            ("equilibria", "trajectories", "attractors", "portrait", "compare", "report"),
        )
    else:
        sys.exit(run_job(sys.argv[1:], TERMINAL if terminal else None))
