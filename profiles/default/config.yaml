cores: all
keep-going: true # one failing study leaves the others whole
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy # the default solves an integer program between jobs, which takes longer than most of them
nolock: true # the workflow takes a lock of its own, which a killed run does not leave behind
