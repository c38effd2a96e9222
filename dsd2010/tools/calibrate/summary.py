"""A calibration in words."""

from dsd2010.core.bridge_cells import TABLE
from dsd2010.tools.calibrate.procedure import Calibration
from dsd2010.tools.calibrate.trials import NAMES
from dsd2010.tools.client.cell_text import name_of
from dsd2010.tools.client.state import VOLTS_PER_UNIT


def summary(calibration: Calibration) -> str:
    findings = calibration.findings
    mark, dark = findings.levels.mark * VOLTS_PER_UNIT, findings.levels.dark * VOLTS_PER_UNIT
    pitch = 360 / findings.position_count
    lines = [f"Sensor: {mark:.2f} V on a mark, {dark:.2f} V between marks"]
    for direction, speeds in findings.speeds.items():
        crawl, fast = speeds.crawl, speeds.fast
        lines.append(
            f"To the {NAMES[direction]}: crawls at {pitch / crawl.seconds:.2f} degrees/s "
            f"with power {crawl.duty} and current {crawl.current:.1f}; "
            f"fast at {pitch / fast.seconds:.1f} degrees/s"
        )
    lines += ["", f"{'cell':<8}{'now':>5}{'new':>5}"]
    for address, value in calibration.proposed.items():
        if value != calibration.present[address]:
            lines.append(f"{name_of(TABLE, address):<8}{calibration.present[address]:>5}{value:>5}")
    return "\n".join(lines)
