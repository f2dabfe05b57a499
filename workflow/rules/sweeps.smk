rule sweep:
    """Every branch of equilibria and every special point, in one parameter."""
    input:
        jobs.inputs("sweep"),
    output:
        **jobs.outputs("sweep"),
    log:
        jobs.log("sweep"),
    group:
        jobs.group("sweep")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("sweep"),
    shell:
        RUN


rule cycle_branches:
    """The branches of cycles, and their special points."""
    input:
        jobs.inputs("cycle_branches"),
    output:
        **jobs.outputs("cycle_branches"),
    log:
        jobs.log("cycle_branches"),
    group:
        jobs.group("cycle_branches")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("cycle_branches"),
    shell:
        RUN


rule diagram:
    """The bifurcation diagram."""
    input:
        jobs.inputs("diagram"),
    output:
        **jobs.captioned("diagram", report),
    log:
        jobs.log("diagram"),
    group:
        jobs.group("diagram")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("diagram"),
    shell:
        RUN


rule regime_map:
    """Regimes, bifurcation curves and their special points, in two parameters."""
    input:
        jobs.inputs("regime_map"),
    output:
        **jobs.outputs("regime_map"),
    log:
        jobs.log("regime_map"),
    group:
        jobs.group("regime_map")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("regime_map"),
    shell:
        RUN


rule map_strip:
    """The regimes on one strip of a large two-parameter diagram."""
    input:
        jobs.inputs("map_strip"),
    output:
        **jobs.outputs("map_strip"),
    log:
        jobs.log("map_strip"),
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("map_strip"),
    shell:
        RUN


rule cycle_curves:
    """The bifurcation curves of cycles, and each region's attractors."""
    input:
        jobs.inputs("cycle_curves"),
    output:
        **jobs.outputs("cycle_curves"),
    log:
        jobs.log("cycle_curves"),
    group:
        jobs.group("cycle_curves")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("cycle_curves"),
    shell:
        RUN


rule map_figure:
    """The two-parameter diagram."""
    input:
        jobs.inputs("map_figure"),
    output:
        **jobs.captioned("map_figure", report),
    log:
        jobs.log("map_figure"),
    group:
        jobs.group("map_figure")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("map_figure"),
    shell:
        RUN


rule orbit_diagram:
    """Where a map's starts end along the range, and their Lyapunov exponents."""
    input:
        jobs.inputs("orbit_diagram"),
    output:
        **jobs.outputs("orbit_diagram"),
    log:
        jobs.log("orbit_diagram"),
    group:
        jobs.group("orbit_diagram")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("orbit_diagram"),
    shell:
        RUN


rule orbit_figure:
    """The orbit diagram."""
    input:
        jobs.inputs("orbit_figure"),
    output:
        **jobs.captioned("orbit_figure", report),
    log:
        jobs.log("orbit_figure"),
    group:
        jobs.group("orbit_figure")
    conda:
        ENVIRONMENT
    params:
        job=jobs.job("orbit_figure"),
    shell:
        RUN
