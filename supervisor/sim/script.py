"""Works a car from typed lines, and collects the events that follow."""

from collections import deque

from .car import SimulatedCar
from .events import ChangeTracker, Event, event, status
from .instructions import InstructionError, number, perform, vocabulary
from .timing import SLACK_S

MAX_LINE_BYTES = 1024
OWN_INSTRUCTIONS = ("clear FAULT", "wait SECONDS", "status", "help", "quit")


class ScriptRunner:
    """Any thread may append to `lines` and pop from `events`. `advance` belongs to the car's thread."""

    def __init__(self, car: SimulatedCar) -> None:
        self.lines: deque[bytes] = deque()
        self.events: deque[Event] = deque()
        self.mistakes = 0
        self.quit = False
        self._changes = ChangeTracker(car)
        self._resume_at = car.now
        self._line_number = 0

    def advance(self, car: SimulatedCar) -> None:
        self.events.extend(self._changes.new_events())
        for _ in range(len(self.lines)):
            if self.quit or car.now + SLACK_S < self._resume_at:
                return
            self._line_number += 1
            try:
                self._execute(car, _words(self.lines.popleft()))
            except InstructionError as error:
                self.mistakes += 1
                self.events.append(event(car, "error", f"line {self._line_number}: {error}"))

    def _execute(self, car: SimulatedCar, words: list[str]) -> None:
        match words:
            case []:
                pass
            case ["status"]:
                self.events.append(status(car))
            case ["help"]:
                self.events.append(event(car, "help", ", ".join([*vocabulary(car), *OWN_INSTRUCTIONS])))
            case ["quit"]:
                self.quit = True
            case ["wait", seconds] if number(seconds) >= 0:
                self._resume_at = car.now + number(seconds)
            case ["wait", *_]:
                raise InstructionError("expected: wait SECONDS, with 0 seconds or more")
            case _:
                perform(car, words)
                self.events.append(event(car, "done", f"> {' '.join(words)}"))


def _words(line: bytes) -> list[str]:
    if len(line) > MAX_LINE_BYTES:
        raise InstructionError(f"a line may have at most {MAX_LINE_BYTES} bytes")
    if b"\0" in line:
        raise InstructionError("this looks like UTF-16 or binary data: send UTF-8 text")
    return line.decode("utf-8-sig", "replace").partition("#")[0].lower().split()
