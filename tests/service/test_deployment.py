"""The product outside the checkout. The image itself is not built here; its file's commands are run as processes."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import yaml
from numba.core.caching import _CacheLocator

from app.reschedule.kernels.jit import cache_folder
from tests.service import backends
from tests.service.desk import ended, ok
from tests.service.processes import RAILMEND, Process, Server, environment, free_port, wait_for
from tests.service.test_jobs import BLOCKED

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]


def run(*command, **options):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def test_the_compose_file_is_valid_and_has_no_root_or_default_password():
    run(sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE)
    assert set(re.findall(r"\$\{\w*PASSWORD(..)", COMPOSE.read_text())) == {":?"}
    assert re.search(r"^USER 10001$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    for name, service in SERVICES.items():
        assert "build" in service or service["user"] != "root"
        assert "healthcheck" in service or name == "migrate"
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))


def test_the_compose_files_commands_and_health_checks_work(postgresql, tmp_path):
    port = str(free_port())

    def here(words):
        programs = {"python": sys.executable, "railmend": RAILMEND}
        return [programs.get(word, word).replace("8000", port).replace("0.0.0.0", "127.0.0.1") for word in words]

    def is_healthy(name):
        check = here(SERVICES[name]["healthcheck"]["test"][1:])
        return subprocess.run(check, env=environment(env), capture_output=True, check=False).returncode == 0

    with ExitStack() as stack:
        database = stack.enter_context(backends.Database(postgresql))
        broker_url = os.environ.get("RAILMEND_TEST_BROKER_URL") or stack.enter_context(backends.Redis(tmp_path)).url
        env = {"RAILMEND_DATABASE_URL": database.url, "RAILMEND_BROKER_URL": broker_url, "no_proxy": "*"}
        assert env.keys() - {"no_proxy"} <= SERVICES["api"]["environment"].keys()
        run(RAILMEND, *SERVICES["migrate"]["command"], env=environment(env))
        assert not is_healthy("api") and not is_healthy("worker")
        for name in ("api", "worker"):
            stack.enter_context(Process(here(["railmend", *SERVICES[name]["command"]]), env, tmp_path / f"{name}.log"))
        wait_for(lambda: is_healthy("api") and is_healthy("worker"), "both to be healthy")
        assert "token=" not in (tmp_path / "api.log").read_text()


@pytest.fixture(scope="module")
def elsewhere(tmp_path_factory):
    """An environment that borrows this one's libraries, and cannot see the checkout."""
    folder = tmp_path_factory.mktemp("elsewhere")
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    (next(folder.glob("venv/lib/*/site-packages")) / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    return folder


def lend_machine_code(package, cache):
    """Saves compiling the same sources again. Numba goes by a file's place and time, and compiles if this misleads."""
    for compiled in ("kernels/entry.py", "pricing/paths.py"):
        ours, theirs = (root / "reschedule" / compiled for root in (ROOT / "app", package))
        shutil.copystat(ours, theirs)
        source, target = (_CacheLocator.get_suitable_cache_subpath(str(file)) for file in (ours, theirs))
        if (cache_folder() / source).is_dir():
            shutil.copytree(cache_folder() / source, cache / cache_folder().name / target, dirs_exist_ok=True)


def serves_and_solves(folder, source, data):
    python = folder / "venv" / "bin" / "python"
    run(python, "-m", "pip", "install", "--no-deps", "--force-reinstall", source, cwd=folder)
    package = Path(run(python, "-c", "import app; print(app.__path__[0])", cwd=folder).strip())
    assert package.is_relative_to(folder)
    lend_machine_code(package, folder / "kernels")
    env = {"NUMBA_CACHE_DIR": str(folder / "kernels"), "RAILMEND_SCREEN_DIR": ""}
    with Server(data, env, railmend=folder / "venv" / "bin" / "railmend") as server:
        client = server.client()
        script = re.search(r'src="\.?(/assets/[^"]+)"', httpx.get(server.url, trust_env=False).text)[1]
        assert client.get(server.url + script).headers["content-type"].startswith("text/javascript")
        job = ok(client.post("/jobs", json={"kind": "reschedule", "case": BLOCKED}))
        assert ended(client, job["id"], 600)["cost"] == 40


def test_a_wheel_migrates_and_solves(elsewhere, tmp_path):
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    assert not [name for name in zipfile.ZipFile(wheel).namelist() if "node_modules" in name or "__pycache__" in name]
    serves_and_solves(elsewhere, wheel, tmp_path)


def test_a_git_address_migrates_and_solves(elsewhere, tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    serves_and_solves(elsewhere, f"git+{ROOT.as_uri()}", tmp_path)
