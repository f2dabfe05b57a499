rule equilibria:
    """Every real equilibrium of one scenario, with its stability."""
    input:
        jobs.inputs("equilibria"),
    output:
        **jobs.outputs("equilibria"),
    log:
        jobs.log("equilibria"),
    group:
        jobs.group("equilibria")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("equilibria"),
    shell:
        RUN


rule trajectories:
    """Solutions from the scenario's starts, with the field and the nullclines."""
    input:
        jobs.inputs("trajectories"),
    output:
        **jobs.outputs("trajectories"),
    log:
        jobs.log("trajectories"),
    group:
        jobs.group("trajectories")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("trajectories"),
    shell:
        RUN


rule basin_part:
    """Where the starts of one part of a large grid end."""
    input:
        jobs.inputs("basin_part"),
    output:
        **jobs.outputs("basin_part"),
    log:
        jobs.log("basin_part"),
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("basin_part"),
    shell:
        RUN


rule attractors:
    """Cycles and attractors, with their basins over the scenario's window."""
    input:
        jobs.inputs("attractors"),
    output:
        **jobs.outputs("attractors"),
    log:
        jobs.log("attractors"),
    group:
        jobs.group("attractors")
    conda:
        ENVIRONMENT
    threads: jobs.threads
    params:
        job=jobs.job("attractors"),
    shell:
        RUN


rule portrait:
    """The phase portrait and the time series."""
    input:
        jobs.inputs("portrait"),
    output:
        **jobs.captioned("portrait", report),
    log:
        jobs.log("portrait"),
    group:
        jobs.group("portrait")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("portrait"),
    shell:
        RUN


rule reproduction:
    """The reproduction number, its sensitivity indices, and the bifurcation where it is 1."""
    input:
        jobs.inputs("reproduction"),
    output:
        **jobs.outputs("reproduction"),
    log:
        jobs.log("reproduction"),
    group:
        jobs.group("reproduction")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("reproduction"),
    shell:
        RUN


rule sensitivity_figure:
    """The sensitivity indices as bars."""
    input:
        jobs.inputs("sensitivity_figure"),
    output:
        **jobs.captioned("sensitivity_figure", report),
    log:
        jobs.log("sensitivity_figure"),
    group:
        jobs.group("sensitivity_figure")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("sensitivity_figure"),
    shell:
        RUN


rule thresholds:
    """Critical orders, critical lags, or the dispersion relation."""
    input:
        jobs.inputs("thresholds"),
    output:
        **jobs.outputs("thresholds"),
    log:
        jobs.log("thresholds"),
    group:
        jobs.group("thresholds")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("thresholds"),
    shell:
        RUN


rule patterns:
    """A solution with diffusion, in space and time."""
    input:
        jobs.inputs("patterns"),
    output:
        **jobs.outputs("patterns"),
    log:
        jobs.log("patterns"),
    group:
        jobs.group("patterns")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("patterns"),
    shell:
        RUN


rule spectrum_figure:
    """The eigenvalues beside the edge of stability."""
    input:
        jobs.inputs("spectrum_figure"),
    output:
        **jobs.captioned("spectrum_figure", report),
    log:
        jobs.log("spectrum_figure"),
    group:
        jobs.group("spectrum_figure")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("spectrum_figure"),
    shell:
        RUN


rule pattern_figure:
    """The dispersion relation and the space-time picture."""
    input:
        jobs.inputs("pattern_figure"),
    output:
        **jobs.captioned("pattern_figure", report),
    log:
        jobs.log("pattern_figure"),
    group:
        jobs.group("pattern_figure")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("pattern_figure"),
    shell:
        RUN
