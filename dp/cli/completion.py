"""dp completion, and what Tab offers for the words of `dp ctl`. argcomplete does the rest from the grammar."""

from argparse import Namespace

from dp.cli.slots import SLOTS


def print_script(arguments: Namespace) -> None:
    from argcomplete.shell_integration import shellcode

    print(shellcode(["dp"], shell=arguments.shell))


def action_names() -> dict[str, str]:
    """Every action's name, with the description that zsh and fish show beside it."""
    from dp.io.server.api.schemas import summary_of
    from dp.state.event import ACTIONS

    return {name: summary_of(name) for name in ACTIONS}


def key_values(action: str, given: list[str], prefix: str) -> list[str]:
    """What Tab offers for KEY=VALUE: the keys not yet given or, after an equals sign, that key's choices."""
    from dp.cli.action_help import choices, parameters
    from dp.state.event import ACTIONS

    keys = parameters(action) if action in ACTIONS else {}
    key, equals, _ = prefix.partition("=")
    if not equals:
        return [f"{key}=" for key in keys if not any(pair.startswith(f"{key}=") for pair in given)]
    if key not in keys:
        return []
    values = ["true", "false"] if keys[key].get("type") == "boolean" else choices(action, key)
    return [f"{key}={value}" for value in (SLOTS if key == "slot" else values)]
