"""What an oracle raises."""


class Finding(AssertionError):
    """A check that failed. `check` is a stable name, and `rule` a safety rule's id, if it has one."""

    def __init__(self, check: str, rule: str, message: str, time_s: float) -> None:
        super().__init__(check, rule, message, time_s)
        self.check, self.rule, self.message, self.time_s = check, rule, message, time_s
        self.scenario = ""
        """What led to it, once that has been shrunk."""

    def __str__(self) -> str:
        rule = f" ({self.rule})" if self.rule else ""
        return f"{self.check}{rule} at {self.time_s:.3f} s: {self.message}\n{self.scenario}".rstrip()
