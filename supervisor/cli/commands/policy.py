"""`dbw-supervisor policy check|show|schema`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..console import EXIT_BAD_INPUT, EXIT_FINDING, print_json, refuse, refusing, say
from ..options import JsonFlag, PlatformOption

if TYPE_CHECKING:
    from ...policy.schema import Policy

Source = Annotated[str, typer.Argument(metavar="POLICY", help="A shipped policy's name, or a policy file.")]


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Check a policy, print it in full, or print the schema.",
        epilog="Example: dbw-supervisor policy check low-speed",
        no_args_is_help=True,
    )
    group.command(epilog="Example: dbw-supervisor policy check watchdog --firmware 2.3.0")(check)
    group.command(epilog="Example: dbw-supervisor policy show low-speed > yard.yaml")(show)
    group.command(epilog="Example: dbw-supervisor policy schema > policy.schema.json")(schema)
    app.add_typer(group, name="policy")


def check(
    source: Source,
    firmware: Annotated[
        str | None,
        typer.Option(metavar="X.Y.Z", help="The steering module's firmware, which decides what can chime."),
    ] = None,
    platform: PlatformOption = "ford_cd4",
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if there is a warning.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Report a policy's mistakes (exit 2), or else its warnings."""
    from ...policy.advice import warnings_for
    from ...policy.loading import PolicyError, load_policy

    try:
        policy = load_policy(source)
    except PolicyError as error:
        if not as_json:
            refuse(str(error))
        print_json({"valid": False, "name": None, "errors": str(error).splitlines(), "warnings": []})
        raise typer.Exit(EXIT_BAD_INPUT) from None
    warnings = warnings_for(policy, _has_alert(policy, firmware, platform))
    if as_json:
        print_json({"valid": True, "name": policy.name, "errors": [], "warnings": warnings})
    else:
        say(f"{policy.name}: valid")
        for warning in warnings:
            typer.echo(f"warning: {warning}")
    if strict and warnings:
        raise typer.Exit(EXIT_FINDING)


def _has_alert(policy: "Policy", firmware: str | None, platform: str) -> bool | None:
    from ...documents import did_you_mean
    from ...protocol import Dialect, Firmware, Module, Platform, Version

    platforms = [known.value for known in Platform]
    if platform not in platforms:
        refuse(f"--platform {platform!r} is unknown; {did_you_mean(platform, platforms)}")
    pinned = None if policy.kit.steering_firmware == "auto" else Firmware.parse(policy.kit.steering_firmware)
    try:
        version = pinned if firmware is None else Firmware.parse(firmware)
    except ValueError:
        refuse(f"--firmware {firmware!r} is not a version such as 2.3.0")
    if pinned not in (None, version):
        refuse(f"the policy pins kit.steering_firmware to {pinned}, so it would refuse a kit with {version}")
    if version is None:
        return None
    steering = Version(module=Module.STEERING, platform=Platform(platform), firmware=version)
    return Dialect.of([steering]).has_alert


def show(source: Source, as_json: JsonFlag = False) -> None:
    """Print a policy in full, with every `extends` resolved.

    The output is itself a policy file.
    """
    from ...policy.export import policy_yaml
    from ...policy.loading import PolicyError, load_policy

    with refusing(PolicyError):
        policy = load_policy(source)
    if as_json:
        print_json(policy.model_dump(mode="json"))
    else:
        typer.echo(policy_yaml(policy), nl=False)


def schema(
    as_json: Annotated[bool, typer.Option("--json", help="Changes nothing: the schema is JSON.")] = False,
) -> None:
    """Print the JSON Schema of a policy file, for editors."""
    from ...policy.export import editor_schema

    print_json(editor_schema())
