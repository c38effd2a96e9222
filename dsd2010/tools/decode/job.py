"""One run of `dsd decode`, from the file to the output."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from dsd2010.tools.decode import report
from dsd2010.tools.decode.detection import assign_roles
from dsd2010.tools.decode.findings import Finding
from dsd2010.tools.decode.formats.files import read_recording
from dsd2010.tools.decode.progress import progress_bar
from dsd2010.tools.decode.recording import ReadOptions, Recording
from dsd2010.tools.decode.roles import Role
from dsd2010.tools.decode.timeline import timeline
from dsd2010.tools.errors import UserError


def decode_file(
    path: Path, samplerate: float | None, ignored: Sequence[str], wishes: dict[Role, str], as_json: bool
) -> None:
    with progress_bar("Reading") as show:
        recording = read_recording(path, ReadOptions(samplerate, ignored, show))
        chosen = assign_roles(recording, wishes)
    for line in report.channel_lines(recording, chosen, wishes):
        print(line, file=sys.stderr if as_json else sys.stdout, flush=True)
    if not chosen:
        raise UserError(
            "No channel carries a protocol that could be recognised. Check the probes and the sample rate, "
            "or say what a channel should carry, such as --rail 0, to see what is wrong with it."
        )
    # A timeline that scrolls by shows progress itself, and would tear the bar.
    with progress_bar("Decoding", is_wanted=not sys.stdout.isatty()) as show:
        findings = _watched(timeline(chosen, recording.resolution), recording, show)
        if not as_json:
            report.print_timeline(findings, sys.stdout)
        elif violations := report.print_json(findings, sys.stdout):
            print(f"Timing violations: {violations}. Leave out --json to see them.", file=sys.stderr)


def _watched(
    findings: Iterable[Finding], recording: Recording, show: Callable[[float], None]
) -> Iterator[Finding]:
    for finding in findings:
        show((finding.time - recording.start) / max(recording.end - recording.start, 1))
        yield finding
