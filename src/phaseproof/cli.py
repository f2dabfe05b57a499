"""The `phaseproof` command: the workflow, from any folder."""

import argparse
import json
import os
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from phaseproof import __version__
from phaseproof.pipeline.plan import Plan
from phaseproof.study.fields import file_name
from phaseproof.study.problems import Invalid, StudyError
from phaseproof.study.reader import read_studies
from phaseproof.xpp.importing import imported

_PACKAGE = Path(__file__).parent
# An editable install runs from the checkout, where these are current; a wheel has its own copy.
BUNDLED = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    words = list(sys.argv[1:] if arguments is None else arguments)
    own, passed_on = _split(words) if words[:1] in (["run"], ["check"]) else (words, [])
    options = parser.parse_args(own)
    try:
        if options.command == "init":
            return _init(options.name)
        if options.command == "import":
            return _import(options.file)
        return _run(options.studies, options.out, passed_on, ["check"] * (options.command == "check"))
    except (StudyError, Invalid, OSError) as error:
        print(error, file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="phaseproof", description="Analyse small ODE models, and check papers on them."
    )
    parser.add_argument("--version", action="version", version=f"phaseproof {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    purposes = {
        "run": "compute, draw and write the report",
        "check": "as run, then fail if a verdict is not as expected",
    }
    for name, purpose in purposes.items():
        run = commands.add_parser(name, help=purpose, epilog="Other flags, such as --cores or -n, go to Snakemake.")
        run.add_argument(
            "studies", nargs="*", type=Path, metavar="STUDY", help="study files (default: the bundled papers)"
        )
        run.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="the folder for all results")
    init = commands.add_parser("init", help="write a short study to start from")
    init.add_argument("name", metavar="NAME")
    importing = commands.add_parser("import", help="print an XPPAUT file as a study")
    importing.add_argument("file", type=Path, metavar="FILE.ode")
    return parser


def _split(words: list[str]) -> tuple[list[str], list[str]]:
    """Our arguments and Snakemake's. After one of its flags, only a YAML file is taken for a study."""
    own, studies, passed_on = list[str](), list[str](), list[str]()
    for before, word in zip(words, words[1:], strict=False):
        ours = word in ("--out", "-h", "--help") or word.startswith("--out=") or before == "--out"
        is_study = (
            word.lower().endswith((".yaml", ".yml")) and not before.startswith("--configfile") and "=" not in word
        )
        plain = not word.startswith("-") and (is_study or not passed_on)
        if before in ("--profile", "--workflow-profile"):  # Snakemake runs inside DIR
            word = str(next((p.resolve() for p in (Path(word), BUNDLED / word) if p.is_dir()), word))
        (own if ours else studies if plain else passed_on).append(word)
    return [words[0], *studies, *own], passed_on


def _run(studies: list[Path], folder: Path, flags: list[str], targets: list[str]) -> int:
    read = read_studies(studies)  # here too, so that a fault names the path as typed and leaves no folder behind
    if folder.exists() and not folder.is_dir():
        raise Invalid(f"--out names a file, {folder}", "Name a folder.")
    Plan(read, folder).with_tables()
    folder.mkdir(parents=True, exist_ok=True)
    settings = folder.resolve() / ".snakemake" / f"config-{os.getpid()}.json"
    settings.parent.mkdir(exist_ok=True)
    settings.write_text(json.dumps({"studies": [str(path.absolute()) for path in studies], "results": "."}))
    command = [
        sys.executable,
        "-P",
        "-m",
        "snakemake",
        *targets,
        "--snakefile",
        str(BUNDLED / "workflow" / "Snakefile"),
    ]
    command += ["--directory", str(folder.resolve()), "--configfile", str(settings)]
    command += ["--workflow-profile", str(BUNDLED / "profiles" / "default"), *flags]
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130
    finally:
        settings.unlink(missing_ok=True)


def _import(path: Path) -> int:
    text, cautions = imported(path)
    print(text, end="")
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
