"""The `phaseproof` command runs the workflow from any folder, writes a starter study, or imports a model."""

import argparse
import json
import os
import shlex
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from phaseproof import __version__
from phaseproof.language.problems import Invalid, StudyError
from phaseproof.latex.importing import imported_paper
from phaseproof.pipeline.flags import Flag, Request, read_request
from phaseproof.pipeline.plan import Plan
from phaseproof.reading.reader import read_studies
from phaseproof.store.caches import ensure_cache_home
from phaseproof.study.fields import file_name
from phaseproof.xpp.importing import imported

_PACKAGE = Path(__file__).parent
# An editable install runs from the checkout, where these are current; a wheel has its own copy.
BUNDLED = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]


def main(arguments: Sequence[str] | None = None) -> int:
    parser, runners = _parsers()
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words and words[0] in runners:
            request = read_request(runners[words[0]], words[1:])
            request.targets += ["check"] * (words[0] == "check")
            return _run(request)
        options = parser.parse_args(words)
        return _init(options.name) if options.command == "init" else _import(options.file, options.label)
    except (StudyError, Invalid, OSError) as error:
        print(error, file=sys.stderr)
        return 2


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """Return the command's parser, and those of the subcommands that run Snakemake."""
    parser = argparse.ArgumentParser(
        prog="phaseproof", description="Analyse small dynamical models, and check papers on them."
    )
    parser.add_argument("--version", action="version", version=f"phaseproof {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    purposes = {
        "run": "compute, draw and write the report",
        "check": "as run, then fail if a verdict is not as expected",
    }
    runners = {}
    for name, purpose in purposes.items():
        runners[name] = run = commands.add_parser(
            name,
            help=purpose,
            usage="%(prog)s [-h] [--out DIR] [STUDY ...]",
            description="Each STUDY is a study file (default: the bundled papers).",
            epilog="Other flags, such as --cores or -n, go to Snakemake.",
        )
        run.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="the folder for all results")
    init = commands.add_parser("init", help="write a short study to start from")
    init.add_argument("name", metavar="NAME")
    importing = commands.add_parser("import", help="print a LaTeX paper's system, or an XPPAUT file, as a study")
    importing.add_argument("file", type=Path, metavar="FILE", help="PAPER.tex or MODEL.ode")
    importing.add_argument("--label", help="the LaTeX label of the system (default: the first system)")
    return parser, runners


def _located(flag: Flag) -> Flag:
    """Point a flag at a bundled profile, such as `profiles/slurm`, if the present folder has no such profile."""
    if flag.setting not in ("profile", "workflow_profile"):
        return flag
    (given,) = flag.values
    bundled = not Path(given).exists() and (BUNDLED / given).exists() and Path(given).parts[:1] == ("profiles",)
    return replace(flag, values=(str(BUNDLED / given),)) if bundled else flag


def _run(request: Request) -> int:
    studies, folder = request.studies, request.folder
    read = read_studies(studies)  # here too, so that a fault names the path as typed and leaves no folder behind
    if folder.exists() and not folder.is_dir():
        raise Invalid(f"--out names a file, {folder}", "Name a folder.")
    Plan(read, folder).with_tables()
    folder.mkdir(parents=True, exist_ok=True)
    settings = folder.resolve() / ".snakemake" / f"config-{os.getpid()}.json"
    settings.parent.mkdir(exist_ok=True)
    settings.write_text(json.dumps({"studies": [str(path.absolute()) for path in studies], "results": "."}))
    # Of two --configfile flags only the last would count, so the user's files join ours.
    further = [value for flag in request.flags if flag.setting == "configfile" for value in flag.values]
    command = [sys.executable, "-P", "-m", "snakemake", *request.targets]
    command += ["--snakefile", str(BUNDLED / "workflow" / "Snakefile")]
    command += ["--directory", str(folder.resolve()), "--configfile", str(settings), *further]
    command += ["--workflow-profile", str(BUNDLED / "profiles" / "default")]
    command += [word for flag in request.flags if flag.setting != "configfile" for word in _located(flag).words]
    ensure_cache_home()
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130
    finally:
        settings.unlink(missing_ok=True)


def _import(path: Path, label: str | None) -> int:
    is_latex = path.suffix.lower() in (".tex", ".ltx", ".latex")
    if label is not None and not is_latex:
        raise Invalid(
            f"--label is for a LaTeX file, and {path} is not named as one", "Leave it out, or rename the file."
        )
    text, cautions = imported_paper(path, label) if is_latex else imported(path)
    print(text.encode("ascii", "backslashreplace").decode(), end="")  # in the title's double quotes, YAML reads these
    for caution in cautions:
        print(f"{path}: {caution}", file=sys.stderr)
    return 0


def _init(name: str) -> int:
    path = Path(name if name.endswith((".yaml", ".yml")) else f"{name}.yaml")
    file_name(path.stem)
    if path.exists():
        raise Invalid(f"{path} exists already", "Choose another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes((BUNDLED / "config" / "examples" / "starter.yaml").read_bytes())
    print(f"Wrote {path}. Edit it, then run: phaseproof run {shlex.quote(str(path))}")
    return 0
