rule gather:
    """Each table, joined over a study's scenarios or sweeps."""
    input:
        jobs.inputs("gather"),
    output:
        **jobs.outputs("gather"),
    log:
        jobs.log("gather"),
    group:
        jobs.group("gather")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("gather"),
    shell:
        RUN


rule analysis:
    """What holds for all parameter values."""
    input:
        jobs.inputs("analysis"),
    output:
        **jobs.outputs("analysis"),
    log:
        jobs.log("analysis"),
    group:
        jobs.group("analysis")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("analysis"),
    shell:
        RUN


rule vector_field:
    """The equations as JavaScript, for the live phase plane."""
    input:
        jobs.inputs("vector_field"),
    output:
        **jobs.outputs("vector_field"),
    log:
        jobs.log("vector_field"),
    group:
        jobs.group("vector_field")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("vector_field"),
    shell:
        RUN


rule compare:
    """A verdict on each published value."""
    input:
        jobs.inputs("compare"),
    output:
        **jobs.outputs("compare"),
    log:
        jobs.log("compare"),
    group:
        jobs.group("compare")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("compare"),
    shell:
        RUN


rule report:
    """The study's page."""
    input:
        jobs.inputs("report"),
    output:
        **jobs.captioned("report", report),
    log:
        jobs.log("report"),
    group:
        jobs.group("report")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("report"),
    shell:
        RUN


rule summary:
    """The entry page, across all studies."""
    input:
        jobs.inputs("summary"),
    output:
        **jobs.outputs("summary"),
    log:
        jobs.log("summary"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("summary"),
    shell:
        RUN


rule check:
    """Fail if a verdict is not the one that its study expects."""
    input:
        jobs.checked,
    log:
        jobs.log("check"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("check"),
    shell:
        RUN
