rule sweep:
    """Every branch of equilibria and every special point, in one parameter."""
    input:
        jobs.inputs("sweep"),
    output:
        **jobs.outputs("sweep"),
    log:
        jobs.log("sweep"),
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("sweep"),
    shell:
        RUN


rule diagram:
    """The bifurcation diagram."""
    input:
        jobs.inputs("diagram"),
    output:
        **jobs.outputs("diagram"),
    log:
        jobs.log("diagram"),
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("diagram"),
    shell:
        RUN
