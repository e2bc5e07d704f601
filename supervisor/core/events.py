"""Holds transitions and notices until the core is done with a call, then hands them to subscribers."""

import logging
from collections.abc import Callable
from typing import Generic, TypeVar

from ..policy import Reason
from .status import Notice, Transition

Event = TypeVar("Event")


class Subscribers(Generic[Event]):
    def __init__(self) -> None:
        self.pending: list[Event] = []
        self._is_delivering = False
        self._callbacks: list[Callable[[Event], object]] = []

    def add(self, callback: Callable[[Event], object]) -> Callable[[], None]:
        self._callbacks = [*self._callbacks, callback]

        def unsubscribe() -> None:
            self._callbacks = [each for each in self._callbacks if each is not callback]

        return unsubscribe

    def deliver(self) -> None:
        """A subscriber may call back into the core. What that causes waits its turn."""
        if self._is_delivering:
            return
        self._is_delivering = True
        try:
            while self.pending:
                self._tell_all(self.pending.pop(0))
        finally:
            self._is_delivering = False

    def _tell_all(self, event: Event) -> None:
        for callback in self._callbacks:
            try:
                callback(event)
            except Exception:
                logging.getLogger(__name__).exception("a subscriber raised, and was ignored")


class Events:
    def __init__(self) -> None:
        self.transitions: Subscribers[Transition] = Subscribers()
        self.notices: Subscribers[Notice] = Subscribers()

    def deliver(self) -> None:
        if self.transitions.pending or self.notices.pending:
            self.transitions.deliver()
            self.notices.deliver()

    def notice(self, now: float, code: str, message: str, **facts: str) -> None:
        self.notices.pending.append(Notice(code=code, message=message, time_s=now, facts=facts))

    def warn(self, now: float, warning: Reason) -> None:
        self.notice(now, warning.code, str(warning))
