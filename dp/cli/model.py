"""dp model list, install and remove."""

from argparse import Namespace

from dp.audio.model_file import model_path
from dp.errors import DpError
from dp.io.models.installed import RELEASES, installed_models
from dp.state.noise_models import ModelName


def _known(text: str) -> ModelName:
    if text.lower() == "rnnoise":
        raise DpError("RNNoise is built in, so it is neither installed nor removed.")
    for name in RELEASES:
        if name == text.lower():
            return name
    raise DpError(f"There is no model {text!r}. Choose from: {', '.join(RELEASES)}.")


def list_(arguments: Namespace) -> None:
    installed = installed_models()
    print(f"{'rnnoise':16}built in")
    for name, release in RELEASES.items():
        if name in installed:
            print(f"{name:16}installed: {model_path(name)}")
        elif model_path(name).exists():
            print(f"{name:16}damaged: run `dp model install {name}`")
        else:
            print(f"{name:16}not installed: `dp model install {name}` downloads {release.size / 1e6:.0f} MB")


def install(arguments: Namespace) -> None:
    from tqdm import tqdm

    from dp.io.models import install as installing

    release = RELEASES[name := _known(arguments.name)]
    if arguments.source:
        path = installing.install(name, arguments.source)
    else:
        with tqdm(desc=release.label, total=release.size, unit="B", unit_scale=True, disable=None, leave=False) as bar:

            def show(received: int) -> None:
                bar.update(received - bar.n)

            path = installing.install(name, progress=show)
    print(f"Installed {release.label} as {path}. Noise Removal now uses it, unless it is set to RNNoise.")


def remove(arguments: Namespace) -> None:
    release = RELEASES[name := _known(arguments.name)]
    try:
        model_path(name).unlink()
    except FileNotFoundError:
        print(f"{release.label} is not installed.")
    else:
        print(f"Removed {release.label}. Noise Removal now uses RNNoise.")
