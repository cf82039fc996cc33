"""The command line's grammar."""

import argparse
import os
from collections.abc import Callable, Iterable
from pathlib import Path

import dp
from dp.cli.slots import SLOTS

DEVICE_HELP = """DEVICE is a name or an unambiguous part of one, none, file:PATH, demo, uxd or uxd:PATH.
Devices are remembered for the next run, apart from demo and those with a PATH."""


def _within(low: int, high: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"must be a whole number from {low} to {high}, not {text!r}")
        return int(text)

    return number


def _channels(text: str) -> list[int]:
    return list(map(_within(1, 256), text.split(",")))


def _slot(text: str) -> int:
    if text.lower() not in SLOTS:
        raise argparse.ArgumentTypeError(f"must be A, B, C, D, E or Auto, not {text!r}")
    return SLOTS.index(text.lower())


def _run(parser: argparse.ArgumentParser) -> None:
    parser.epilog = DEVICE_HELP
    _config_dir(parser)
    parser.add_argument("--headless", action="store_true", help="no window, and no levels unless on a terminal")
    parser.add_argument("--host-api", metavar="NAME", help="such as WASAPI, ASIO, ALSA or JACK")
    parser.add_argument("--input", metavar="DEVICE")
    parser.add_argument("--output", metavar="DEVICE")
    parser.add_argument("--monitor", metavar="DEVICE", help="headphones; it also switches them on")
    parser.add_argument("--input-channels", type=_channels, metavar="L[,R]", help="counted from 1")
    parser.add_argument("--output-channels", type=_channels, metavar="L[,R]")
    parser.add_argument("--rate", type=_within(8000, 192000), metavar="HZ")
    parser.add_argument("--block", type=_within(16, 8192), metavar="FRAMES")
    parser.add_argument("--loop", choices=("asyncio", "trio"), default="asyncio", help="the event loop to run on")


def _config_dir(parser: argparse.ArgumentParser) -> None:
    """Adds --config-dir. It has no default, which would replace a folder that was named before the command."""
    parser.add_argument(
        "--config-dir", type=Path, metavar="DIR", default=argparse.SUPPRESS, help="in place of dp's own config folder"
    )


def _rendering(parser: argparse.ArgumentParser) -> None:
    _config_dir(parser)
    parser.add_argument(
        "--trust", action="append", default=[], metavar="PLUGIN", help="a file outside the plugin folders"
    )


def _scan(parser: argparse.ArgumentParser) -> None:
    _config_dir(parser)
    parser.add_argument("--folder", type=Path, action="append", default=[], help="add a folder, and remember it")
    parser.add_argument("--search", default="", metavar="TEXT", help="list only plugins with this in name or vendor")
    parser.add_argument("--sort", choices=("name", "vendor", "format"), default="name")
    parser.add_argument("--timeout", type=_within(1, 600), default=30, metavar="SECONDS", help="for each plugin")
    parser.add_argument("--clear-blocklist", action="store_true", help="try those that failed again")
    parser.add_argument("--clear-cache", action="store_true", help="try all of them again")
    parser.add_argument("--no-standard-folders", action="store_true", help="look only in added folders")


def _process(parser: argparse.ArgumentParser) -> None:
    _rendering(parser)
    parser.add_argument("input", type=Path, metavar="IN", help="a sound or video file")
    parser.add_argument("output", type=Path, metavar="OUT", help="its ending chooses the format")
    parser.add_argument(
        "--preset", type=Path, metavar="FILE", help="a preset or an EQ file, or podcast, stream, call or radio"
    )
    parser.add_argument("--input-channels", type=_channels, metavar="L[,R]", help="counted from 1; by default all")
    parser.add_argument("--speakers", type=Path, metavar="FILE", help="what the loudspeakers played: cancel its echo")
    parser.add_argument("--block", type=_within(1, 2**20), default=1024, metavar="FRAMES")


def _replay(parser: argparse.ArgumentParser) -> None:
    _rendering(parser)
    parser.set_defaults(block=128)
    parser.add_argument("log", type=Path, metavar="LOG")
    parser.add_argument("--json", action="store_true", help="print the resulting state, not the timeline")
    parser.add_argument("--until", type=_within(0, 2**62), metavar="N", help="stop after event N")
    parser.add_argument("--audio", nargs=2, type=Path, metavar=("IN", "OUT"), help="render IN through the log")


def _keys(parser: argparse.ArgumentParser) -> None:
    profile = "a saved profile or a JSON file; otherwise the one that is chosen"
    _config_dir(parser)
    parser.add_argument("--profile", metavar="NAME_OR_FILE", help=profile)
    parser.add_argument("--output", metavar="DEVICE", help="otherwise the headphones, or the system's default")
    parser.add_argument("--host-api", metavar="NAME", help="such as WASAPI, ASIO, ALSA or JACK")
    parser.add_argument("--block", type=_within(16, 8192), metavar="FRAMES", help="otherwise the smallest stable one")
    parser.add_argument("--headless", action="store_true", help="no window, and no heads-up unless on a terminal")
    parser.add_argument("--loop", choices=("asyncio", "trio"), default="asyncio", help="the event loop to run on")
    summary = "render a script of key presses to a file"
    render = parser.add_subparsers(metavar="[render]").add_parser("render", help=summary, description=summary)
    render.set_defaults(handler="keys_render:render")
    render.add_argument("script", type=Path, metavar="SCRIPT", help="lines of MILLISECONDS down|up KEY")
    render.add_argument("out", type=Path, metavar="OUT", help="its ending chooses the format")
    render.add_argument("--profile", metavar="NAME_OR_FILE", help=profile, default=argparse.SUPPRESS)
    render.add_argument("--rate", type=_within(8000, 192000), default=48000, metavar="HZ")
    _config_dir(render)


def _ctl(parser: argparse.ArgumentParser) -> None:
    def actions(**_: object) -> dict[str, str]:
        from dp.cli.completion import action_names

        return action_names()

    def pairs(prefix: str, parsed_args: argparse.Namespace, **_: object) -> list[str]:
        from dp.cli.completion import key_values

        return key_values(parsed_args.action, parsed_args.params or [], prefix)

    _config_dir(parser)
    parser.add_argument("-h", "--help", action="store_true", help="list the actions, or explain one")
    parser.add_argument("action", nargs="?", metavar="ACTION").completer = actions  # type: ignore[attr-defined]
    parser.add_argument("params", nargs="*", metavar="KEY=VALUE").completer = pairs  # type: ignore[attr-defined]


def _completion(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh", "fish", "powershell"))
    parser.epilog = 'For bash, add this line to ~/.bashrc: eval "$(dp completion bash)"'


def _status(parser: argparse.ArgumentParser) -> None:
    _config_dir(parser)
    parser.add_argument("--json", action="store_true")


def _import(parser: argparse.ArgumentParser) -> None:
    _config_dir(parser)
    parser.add_argument(
        "path",
        type=Path,
        metavar="PATH",
        help="a preset, an EQ file, a backup, a profile of key sounds or DirectPipe's config folder",
    )
    parser.add_argument("--slot", type=_slot, help="where a preset goes; otherwise the first empty slot")


def _export(parser: argparse.ArgumentParser) -> None:
    _config_dir(parser)
    parser.add_argument(
        "path",
        type=Path,
        nargs="?",
        metavar="PATH",
        help=".dppreset, .dpchain, .dpbackup, .dpfullbackup, or .json for key sounds",
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--slot", type=_slot, help="for a preset; otherwise the chain that is playing")
    which.add_argument("--profile", metavar="NAME", help="of key sounds; otherwise the one that is chosen")
    parser.add_argument("--force", action="store_true", help="replace PATH if it exists")


def _receive(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", metavar="DEVICE", default="-", help="a device, file:PATH, or - (the default)")
    parser.add_argument("--host-api", metavar="NAME")
    parser.add_argument("--rate", type=_within(8000, 192000), metavar="HZ")
    parser.add_argument("--block", type=_within(16, 8192), default=512, metavar="FRAMES")
    parser.epilog = "Standard output gets stereo 32-bit floats, at 48000 Hz unless --rate is given."


def _receiver(parser: argparse.ArgumentParser) -> None:
    _config_dir(parser)
    parser.add_argument("what", choices=("install",))
    parser.add_argument("--to", type=Path, metavar="DIR", help="in place of the usual plugin folders")


def _model(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Models are kept in your data folder, or in the folder that DP_MODELS names."
    verbs = parser.add_subparsers(metavar="VERB")
    verbs.add_parser("list", help="show the models, and which are installed (the default)")
    install = verbs.add_parser("install", help="download a model from its makers")
    install.add_argument("--from", dest="source", type=Path, metavar="FILE", help="an archive that you have already")
    remove = verbs.add_parser("remove", help="delete an installed model")
    for command, handler in ((install, "model:install"), (remove, "model:remove")):
        command.set_defaults(handler=handler)
        command.add_argument("name", metavar="NAME", help="deepfilternet3")
    for command in (parser, *verbs.choices.values()):
        _config_dir(command)


def _account(parser: argparse.ArgumentParser) -> None:
    _config_dir(parser)
    parser.set_defaults(change=None)
    parser.epilog = "A password is asked for, or read from standard input. It is never an argument."
    verbs = parser.add_subparsers(metavar="VERB")

    def verb(word: str, change: str | None, summary: str, *operands: str) -> argparse.ArgumentParser:
        command = verbs.add_parser(word, help=summary, description=summary)
        command.set_defaults(change=change)
        _config_dir(command)
        for operand in operands:
            command.add_argument(operand, metavar=operand.upper())
        return command

    verb("list", None, "show accounts, groups and tokens (the default)")
    verb("add", "add", "add an account", "name").add_argument(
        "--group", default="operators", help="viewers, operators (the default), editors, administrators or your own"
    )
    verb("remove", "remove", "remove an account", "name")
    verb("password", "set_password", "set a password, and revoke the account's tokens", "name")
    verb("move", "move", "put an account in another group", "name", "group")
    verb("group", "set_group", "add or change a group of your own", "name").add_argument(
        "permissions", nargs="+", choices=("view", "operate", "edit", "administer")
    )
    verb("remove-group", "remove_group", "remove a group of your own", "name")
    verb("anonymous", "set_anonymous", "let anyone in as a group, or nobody").add_argument(
        "group", nargs="?", default="", metavar="GROUP", help="leave it out to shut them out"
    )
    verb("revoke", "revoke", "revoke a token", "id")


def _pair(parser: argparse.ArgumentParser) -> None:
    _config_dir(parser)
    who = parser.add_mutually_exclusive_group()
    who.add_argument(
        "--group", default="operators", help="of a new account: viewers, operators (the default), editors and so on"
    )
    who.add_argument("--account", metavar="NAME", help="log the device in to an account that exists")
    parser.add_argument("--address", metavar="URL", help="one of those that dp status shows; otherwise the first")
    parser.add_argument("--yes", action="store_true", help="switch network access on without asking")


# By command name: its handler, its help, and the function that adds its arguments.
COMMANDS: dict[str, tuple[str, str, Callable[[argparse.ArgumentParser], None]]] = {
    "run": ("launch:run", "run the microphone line (the default)", _run),
    "keys": ("launch:keys", "play key sounds with no microphone, or render them", _keys),
    "process": ("offline:process", "run a file through the chain", _process),
    "replay": ("offline:replay", "show or render a replay log", _replay),
    "ctl": ("ctl:ctl", "send an action to a running dp", _ctl),
    "status": ("ctl:status", "show what a running dp is doing", _status),
    "pair": ("pair:pair", "show a QR code that logs a phone or tablet in", _pair),
    "account": ("account:account", "manage who may use dp from other machines", _account),
    "import": ("transfer:import_", "bring in a preset, a backup, a profile or DirectPipe's settings", _import),
    "export": ("transfer:export", "write a preset, a backup or a profile", _export),
    "receive": ("receive:receive", "play the sound for OBS to a device, a file or a pipe", _receive),
    "receiver": ("receiver:receiver", "install the plugin for OBS and DAWs", _receiver),
    "model": ("model:list_", "install or remove a better noise removal model", _model),
    "scan": ("scan:scan", "find plugins, and list them", _scan),
    "devices": ("doctor:devices", "list audio devices", _config_dir),
    "doctor": ("doctor:doctor", "check this machine, and say what to fix", _config_dir),
    "completion": ("completion:print_script", "print the script that makes Tab complete in a shell", _completion),
}


def _parser(names: Iterable[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="dp", description="A live microphone rack.")
    parser.add_argument("--version", action="version", version=f"dp {dp.__version__}")
    _config_dir(parser)
    parser.set_defaults(config_dir=None)
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name in names:
        handler, summary, add_arguments = COMMANDS[name]
        command = commands.add_parser(name, help=summary, description=summary, add_help=name != "ctl")
        command.set_defaults(handler=handler)
        add_arguments(command)
    return parser


def _no_such_command(word: str) -> str:
    import difflib

    from dp.cli.action_help import suggestions

    near = difflib.get_close_matches(word, COMMANDS, 1, 0.7) or [f"ctl {name}" for name in suggestions(word)]
    advice = f"Did you mean {' or '.join(f'`dp {each}`' for each in near)}?" if near else "`dp --help` lists them."
    return f"there is no command {word[:100]!r}. {advice}"


def parse(argv: list[str]) -> argparse.Namespace:
    if "_ARGCOMPLETE" in os.environ:  # The shell is asking what Tab should offer. This answers, and exits.
        import argcomplete

        argcomplete.autocomplete(_parser(COMMANDS), always_complete_options=False)
    first = argv[0] if argv else ""
    place = 2 if first == "--config-dir" else 1 if first.startswith("--config-dir=") else 0
    word = argv[place] if place < len(argv) else None
    if word is None or (word.startswith("-") and word not in ("-h", "--help", "--version")):
        word, argv = "run", ["run", *argv]
    parser = _parser([word] if word in COMMANDS else COMMANDS)
    if word not in COMMANDS and not word.startswith("-"):
        parser.error(_no_such_command(word))
    arguments, rest = parser.parse_known_args(argv)
    if "params" in arguments and not any(word.startswith("-") for word in rest):
        arguments.params += rest  # argparse leaves over the KEY=VALUE pairs that follow an option.
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments
