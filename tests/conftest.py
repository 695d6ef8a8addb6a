import os
import tempfile
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Not the user's cache, but one that lasts: compiling the kernels takes half a minute.
os.environ.setdefault("SEAROOM_CACHE", str(Path(__file__).parents[1] / ".pytest_cache" / "searoom"))


@pytest.fixture(autouse=True)
def own_state_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SEAROOM_STATE", str(tmp_path_factory.mktemp("state")))


@pytest.fixture
def sample():
    """A real file that cannot be shipped. SEAROOM_SAMPLES names their folder."""

    def find(name):
        path = Path(os.environ.get("SEAROOM_SAMPLES", Path(__file__).parents[2] / "shared" / "samples")) / name
        if not path.exists():
            pytest.skip("the real sample files are not here")
        return path

    return find


@pytest.fixture(scope="session")
def strait_folder():
    from builders import write_strait

    with tempfile.TemporaryDirectory() as folder:
        yield write_strait(Path(folder) / "strait")


@pytest.fixture(scope="session")
def strait(strait_folder):
    """A small modelled study's workflow."""
    from simcore.workflow.running import workflow_for

    return workflow_for(strait_folder, cache=False)


@pytest.fixture(scope="session")
def sound_folder():
    from builders import write_sound

    with tempfile.TemporaryDirectory() as folder:
        yield write_sound(Path(folder) / "sound")


@pytest.fixture(scope="session")
def sound(sound_folder):
    """A small ferry study's workflow."""
    from simcore.workflow.running import workflow_for

    return workflow_for(sound_folder, cache=False)


@pytest.fixture(scope="session")
def salish():
    from simcore.workflow.running import workflow_for

    return workflow_for("salish-sea", cache=False)
