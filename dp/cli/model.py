"""dp model list, install and remove, and the models of dp process."""

from argparse import Namespace
from collections.abc import Callable

from dp.audio.model_file import model_path, read_weights
from dp.effects.noise_removal import DEEP_FILTER, chosen_model, wants_deep_filter
from dp.errors import DpError
from dp.io.models.installed import RELEASES, file_stamps, installed_models
from dp.state.events.noise_models import ModelsFound
from dp.state.model import AppState
from dp.state.noise_models import DEEP_FILTER_NET, ModelName
from dp.state.reducer import reduce
from dp.state.snapshot import snapshot


def _known(text: str) -> ModelName:
    if text.lower() == "rnnoise":
        raise DpError("RNNoise is built in, so it is neither installed nor removed.")
    for name in RELEASES:
        if name == text.lower():
            return name
    raise DpError(f"There is no model {text!r}. Choose from: {', '.join(RELEASES)}.")


def with_installed_models(state: AppState, warn: Callable[[str], None]) -> AppState:
    """Adds the installed models to the state for a render.

    It warns if RNNoise will stand in for a model that is damaged, or is missing but was asked for by name.
    """
    state = reduce(state, ModelsFound(installed_models()))
    models = {chosen_model(effect) for effect in snapshot(state).chain if wants_deep_filter(effect)}
    if not state.status.models.installed and (DEEP_FILTER in models or (models and file_stamps())):
        try:
            read_weights(DEEP_FILTER_NET)
        except DpError as error:
            warn(f"{error} RNNoise is used in its place.")
    return state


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
