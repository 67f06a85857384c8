"""Run a study, and write result.nc, summary.csv and report.html."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from frpopt.cli import options

if TYPE_CHECKING:
    from frpopt.files.study.loading import Study


def arguments(parser: ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", type=Path, help="a TOML file")
    parser.add_argument(
        "--set",
        dest="settings",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="change a key of the study, as in members.fc=[30,50]; repeat for each",
    )
    options.add_execution(parser)
    parser.add_argument(
        "--dry-run", action="store_true", help="print the size of the work, and stop"
    )


def run(given: Namespace) -> None:
    from frpopt.api.running import workload
    from frpopt.files.study.loading import load_study
    from frpopt.files.toml import parse_setting

    study = load_study(given.study, [parse_setting(setting) for setting in given.settings])
    if given.dry_run:
        print(workload(study).describe(given.workers))
    else:
        run_and_report(study, given, given.out or Path("out") / given.study.stem)


def run_and_report(study: "Study", given: Namespace, out: Path) -> None:
    from frpopt.api.running import run_study
    from frpopt.cli.output import progress_bar
    from frpopt.parallel import execution

    with progress_bar() as progress:
        running = execution(workers=given.workers, scheduler=given.scheduler, progress=progress)
        run_study(study, out, given.overwrite, running)
    print(f"Report: {out / 'report.html'}")
