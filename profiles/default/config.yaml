# Snakemake reads this as a template, before anything else. So it can yield to your own profile, and can replace a cache
# folder that Snakemake could not write.
__use_yte__: true
__definitions__:
  - from phaseproof.pipeline.profiles import unless_chosen
  - from phaseproof.store.caches import ensure_cache_home
  - ensure_cache_home()
__variables__:
  defaults:
    cores: all
    keep-going: true # one failing study leaves the others whole
    rerun-incomplete: true
    show-failed-logs: true
    logger: phaseproof # progress and errors alone, unless a flag such as --printshellcmds asks for more
    scheduler: greedy # the default solves an integer program between jobs, which takes longer than most of them
    nolock: true # the workflow takes a lock of its own, which a killed run does not leave behind
<: ?unless_chosen(defaults)
