"""Supervisors that are wrong in one way, made from outside so that they hold however the core is built."""

from dbw_supervisor.charts import compose, load_charts
from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import Decision, Verdict, load_policy
from dbw_supervisor.protocol import decode, encode

PASSED = Decision(Verdict.PASSED)


def default_with(**sections):
    return {"format_version": 1, "extends": "default", **sections}


def keeping_to(**sections):
    return Supervisor(load_policy(default_with(**sections)))


def overriding(policy="default", **members):
    return type("Wrong", (Supervisor,), members)(load_policy(policy))


def ignoring(request, answer=PASSED):
    return overriding(**{request: lambda *_, **__: answer})


def _altered(frame, kind, values):
    message = decode(frame)
    return encode(message._replace(**values)) if type(message) is kind else frame


def misreading(kind, **values):
    def receive(self, frame, now):
        Supervisor.receive(self, _altered(frame, kind, values) if now > 0.25 else frame, now)

    return overriding(receive=receive)


def missending(kind, policy="default", after_s=0.0, **values):
    def tick(self, now):
        return [
            _altered(frame, kind, values) if now >= after_s else frame for frame in Supervisor.tick(self, now)
        ]

    return overriding(policy, tick=tick)


def mistaking(change):
    """It obeys `change(command)` in place of each command."""
    return overriding(submit=lambda self, command, now: Supervisor.submit(self, change(command), now))


def charted(**conditions):
    """Each keyword is a term or a transition of the system chart, with the condition that it gets instead."""
    documents = load_charts().documents()
    system = documents["system"]
    for name, condition in conditions.items():
        if name in system["terms"]:
            system["terms"][name] = condition
        else:
            next(each for each in system["sense"] if each["id"] == name)["when"] = condition
    return Supervisor(load_policy("default"), charts=compose(documents))
