include: "workflow/Snakefile"


# A file that only includes another has no default target of its own.
rule default:
    default_target: True
    input:
        rules.all.input,
