"""Let the user's flags and profiles outrank `profiles/default`.

Snakemake ranks a workflow's profile above the user's. So that profile is a template, which passes its settings through
`unless_chosen` as Snakemake reads it. This serves plain `snakemake` and the `phaseproof` command alike.
"""

import sys
from collections.abc import Mapping
from typing import Any

from snakemake.cli import get_argument_parser, get_profile_dir
from snakemake.profiles import ProfileConfigFileParser

_TALKATIVE = ("dryrun", "verbose", "printshellcmds", "debug_dag")  # each asks for Snakemake's own account of the jobs
_reading: list[str] = []  # the profiles that are being read, since the user's may be ours, or a copy of it


def unless_chosen(defaults: Mapping[str, object]) -> dict[str, object]:
    """Return those of the defaults that the user has not set on Snakemake's command line or in a profile."""
    if _reading:  # as the user's profile, ours chooses nothing
        return {}
    parser = get_argument_parser()
    flags = parser.parse_known_args(sys.argv[1:])[0]
    chosen = {key: value for profile in flags.profile or () for key, value in _settings(profile).items()}
    # A profile may name a setting by any of its flags, such as `nolock` or `cores`.
    known = {key: action.dest for action in parser._actions for key in parser.get_possible_config_keys(action)}
    taken = {known.get(key, key) for key in chosen}
    if (flags.jobs or "jobs" in taken) and (flags.executor or chosen.get("executor", "local")) == "local":
        taken.add("cores")  # in a local run, `jobs` stands for `cores` only if that is not given
    if any(getattr(flags, each) for each in _TALKATIVE) or taken & set(_TALKATIVE) or flags.logger:
        taken.add("logger")
    return {key: value for key, value in defaults.items() if known.get(key) not in taken}


def _settings(profile: str) -> dict[str, Any]:
    if profile == "none" or not (found := get_profile_dir(profile)):
        return {}
    _reading.append(profile)
    try:
        with found[1].open() as file:
            return dict(ProfileConfigFileParser().parse(file))
    finally:
        _reading.pop()
