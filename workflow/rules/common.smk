from pathlib import Path

from phaseproof.pipeline.rules import Rules

# Each step's inputs, outputs and settings are declared once, in phaseproof/pipeline/catalogue.py.
# No rule takes a study file as input, or any edit would rerun it. Its one param names the job, with a
# digest of just the settings and the code that it uses.
ROOT = Path(workflow.current_basedir).parents[1]
jobs = Rules(workflow, config, ROOT / "config")
# -P keeps a user's own yaml.py or numpy.py from being imported. Progress goes to descriptor 3.
RUN = '"$PHASEPROOF_PYTHON" -P -m phaseproof.steps --threads {threads} {params.job:q} 3>&2 > {log:q} 2>&1'
ENVIRONMENT = "../../environment.yml"


wildcard_constraints:
    study="[^/]+",
    name="[^/]+",
    part="[0-9]+",


onstart:
    jobs.start(log)
