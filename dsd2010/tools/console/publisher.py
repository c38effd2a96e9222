"""Keeps the pages' picture of the table up to date."""

import time

from dsd2010.core.registers import STANDARD_POSITIONS
from dsd2010.tools.client import Client, State
from dsd2010.tools.console import views
from dsd2010.tools.console.orders import Order
from dsd2010.tools.console.pages import Message, Pages
from dsd2010.tools.console.readings import Readings
from dsd2010.tools.console.settings_copy import SettingsCopy
from dsd2010.tools.console.source import Source
from dsd2010.tools.console.track_names import TrackNames

_FRAME_S = 0.05
_KEEPS_TRYING = "Check the cable and the pit's power. The console keeps trying, and reconnects by itself."
_STILL_DRIVEN = (
    "Direct drive was on. It ends within 2 s, or 30 s with old firmware. If in doubt, cut the power."
)


class Publisher:
    def __init__(self, pages: Pages, source: Source) -> None:
        self._pages = pages
        self._source = source
        self._names = TrackNames()
        self._frame_at = 0.0
        self._has_connected = False
        self._shown_for: object = None
        self.settings = SettingsCopy()
        self.readings = Readings()
        pages.show("catalogue", views.catalogue())
        self._show_state(None, None, None)

    def obey(self, order: Order) -> bool:
        """False unless the order needs no answer from the pit."""
        if order.name == "name_track":
            self._names.rename(order["position"], order["name"])
        elif order.name == "watch_settings":
            self.settings.read_changing()
        else:
            return bool(self._source.workbench and self._source.workbench.obey(order))
        return True

    def show_problem(self, cause: str, *, may_be_driven: bool) -> None:
        title = "The connection to the pit is lost" if self._has_connected else "No pit is connected"
        remedy = "\n".join(filter(None, (_STILL_DRIVEN if may_be_driven else "", cause, _KEEPS_TRYING)))
        self._show_state(None, None, {"title": title, "remedy": remedy})

    def follow(self, client: Client, job_title: str, *, is_driven: bool) -> None:
        """Call often."""
        self.readings.follow(client.status)
        now = time.monotonic()
        if now < self._frame_at:
            return
        self._frame_at = now + _FRAME_S
        self._has_connected = True
        state = client.snapshot()
        self._show_settings(state)
        if workbench := self._source.workbench:
            workbench.fit_marks(state["position_count"])
            self._pages.show("workbench", workbench.controls())
        pit = self.readings.view(state, client.status, is_driven=is_driven, sfr_state=self.settings.sfr_state)
        if self._names.problem:
            pit["errors"].append({"title": "The track names cannot be read", "remedy": self._names.problem})
        pit["errors"] += [each._asdict() | {"isWarning": True} for each in self.settings.troubles()]
        job: Message | None = {"text": job_title} if job_title else None
        if not job and (share := self.settings.share_read) is not None:
            job = {"text": "Reading the settings", "share": round(share, 2)}
        self._show_state(pit, job, None)
        if samples := self.readings.take_samples():
            self._pages.tell("samples", {"samples": samples})

    def _show_settings(self, state: State) -> None:
        count = state["position_count"] or STANDARD_POSITIONS
        facts = (count, state["dips"], state["sensor_volts"] is None, state["current_volts"] is None)
        if self._names.follow_file() or self.settings.has_changed or facts != self._shown_for:
            self.settings.has_changed = False
            self._shown_for = facts
            self._pages.show("settings", self.settings.view())
            self._pages.show("tracks", views.tracks(self.settings, self._names.names, count))
            self._pages.show("guides", views.guides(self.settings, state))
            self._pages.show("keys", views.keys(self.settings, state))

    def _show_state(self, pit: Message | None, job: Message | None, problem: Message | None) -> None:
        workbench = self._source.workbench
        link = {"name": self._source.name, "problem": problem}
        self._pages.show(
            "state", {"link": link, "pit": pit, "job": job, "table": workbench and workbench.view()}
        )
