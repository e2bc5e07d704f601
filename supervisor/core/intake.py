"""BUS-3, BUS-5. Sorts each received frame to the part of the situation that it informs."""

from functools import lru_cache

import can

from ..policy.advice import warnings_for
from ..protocol import COMMAND_IDS, Id, LicenceFeature, LicenceVin, Version, decode_data
from .inputs import KIT_LOST_S
from .journal import Journal
from .situation import Situation

NO_NEWS = None
NEWS: tuple[str, ...] = ()

_STEERING, _GEAR, _MISC = int(Id.STEERING_REPORT), int(Id.GEAR_REPORT), int(Id.MISC_REPORT)
_BRAKE_INFO, _LICENCE, _VERSION = int(Id.BRAKE_INFO), int(Id.LICENCE), int(Id.VERSION)

# The same dozen frames repeat for ever, and read alike in every dialect.
_decode_identity = lru_cache(maxsize=64)(decode_data)


class Intake:
    def __init__(self, situation: Situation, journal: Journal) -> None:
        self._situation = situation
        self._journal = journal
        self.ids = frozenset(
            {*situation.vehicle.reports, *map(int, COMMAND_IDS), _BRAKE_INFO, _LICENCE, _VERSION}
        )
        """No other frame can change anything once the kit is identified."""
        self._refusal_logged: str | None = None
        self._refusal_checked_at: float | None = None

    def hear(self, frame: can.Message) -> tuple[str, ...] | None:
        """None if the charts can wait for the next period, else the pulses to step them with."""
        situation, identifier = self._situation, frame.arbitration_id
        if frame.is_error_frame or frame.is_remote_frame or frame.is_extended_id or frame.is_fd:
            return NO_NEWS
        if identifier not in self.ids:
            situation.kit.other_ids.add(identifier)
            return NO_NEWS
        data, vehicle = bytes(frame.data), situation.vehicle
        if identifier in vehicle.reports:
            return self._hear_report(identifier, data)
        if identifier == _BRAKE_INFO:
            vehicle.note_brake_info(data, situation.now)
            return NO_NEWS
        if identifier in (_LICENCE, _VERSION):
            return self._hear_identity(identifier, data)
        return NEWS if situation.rivals.hear(identifier, data, vehicle.dialect, situation.now) else NO_NEWS

    def _hear_report(self, identifier: int, data: bytes) -> tuple[str, ...] | None:
        situation, vehicle = self._situation, self._situation.vehicle
        report = vehicle.reports[identifier]
        # Only firmware that is never engaged sends short reports.
        if len(data) < report.length:
            return NO_NEWS
        before = report.last
        changed = report.update(data, vehicle.dialect, situation.now)
        if identifier == _STEERING:
            vehicle.note_steering()
        elif identifier == _GEAR and vehicle.note_gear(before):
            return ("driver_shift",)
        elif identifier == _MISC and report.last and report.last.turn_signal is situation.signalling.side:
            situation.signalling.shown_at = report.at
        return NEWS if changed else NO_NEWS

    def _hear_identity(self, identifier: int, data: bytes) -> tuple[str, ...] | None:
        situation, kit = self._situation, self._situation.kit
        message = _decode_identity(identifier, data)
        if (
            isinstance(message, Version)
            and message.module
            and kit.hear_version(message.module, message, situation.now)
        ):
            facts = {name: str(value or "unknown") for name, value in message._asdict().items()}
            self._journal.notice(
                "firmware", "{module} firmware {firmware} on {platform}".format(**facts), **facts
            )
            return NEWS
        if isinstance(message, LicenceFeature):
            kit.hear_licence(message)
        elif isinstance(message, LicenceVin) and kit.hear_vin(message):
            self._journal.notice("vin", "the VIN is known", vin=str(kit.vin))
        return NO_NEWS

    def review_kit(self) -> None:
        """BUS-1, BUS-2. Call only while not active: take up a new kit, or forget one that has gone."""
        situation, kit = self._situation, self._situation.kit
        if (
            kit.heard_at
            and situation.now - max(situation.vehicle.heard_at, *kit.heard_at.values()) >= KIT_LOST_S
        ):
            kit.forget()
        if kit.adopt() and kit.identity:
            situation.equip(kit.identity)
            for warning in warnings_for(situation.policy, kit.identity.dialect.has_alert):
                self._journal.notice("policy_warning", warning)
        self._log_refusal()

    def _log_refusal(self) -> None:
        """Say why nothing is sent, but only once every module has had its turn to speak."""
        situation = self._situation
        if self._refusal_checked_at is None:
            self._refusal_checked_at = situation.now
        if situation.now - self._refusal_checked_at < KIT_LOST_S:
            return
        self._refusal_checked_at = situation.now
        refusal = situation.kit.refusal
        if refusal and refusal.message != self._refusal_logged:
            self._journal.warn(refusal)
        self._refusal_logged = refusal.message if refusal else None
