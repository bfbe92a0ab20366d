"""Real `railmend serve` and `railmend worker` processes, on ports and folders of their own."""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx

RAILMEND = str(Path(sys.executable).with_name("railmend"))
PATIENCE_S = 120
"""Only a failing test waits this long; a loaded machine must not fail one."""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(find, what="the condition", seconds=PATIENCE_S):
    """The first true value of `find()`. A server that does not answer yet counts as false."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            if found := find():
                return found
        except httpx.TransportError:
            pass
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)


def environment(extra=None):
    """Nothing of the developer's own set-up may leak in, least of all a real database."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("RAILMEND_") or name == "RAILMEND_SCREEN_DIR"
    }
    return kept | (extra or {})


class Process:
    def __init__(self, command, env, log):
        self.command, self.env, self.log = [str(part) for part in command], environment(env), Path(log)
        self.popen = None

    def start(self):
        with self.log.open("ab") as output:
            self.popen = subprocess.Popen(self.command, env=self.env, stdout=output, stderr=output, cwd=self.log.parent)
        return self

    def kill(self):
        self.popen.kill()
        self.popen.wait()

    def stop(self):
        """Gives the exit status."""
        self.popen.terminate()
        try:
            return self.popen.wait(30)
        finally:
            self.kill()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()


class Server(Process):
    """`stop` and `start` again keep the port and the data."""

    def __init__(self, folder, env=None, flags=(), railmend=RAILMEND):
        self.folder, self.port, self.railmend = Path(folder), free_port(), railmend
        self.folder.mkdir(parents=True, exist_ok=True)
        self.url, self._keys = f"http://127.0.0.1:{self.port}", {}
        command = [railmend, "serve", "--port", self.port, "--data-dir", self.folder / "data", *flags]
        super().__init__(command, env, self.folder / f"serve-{self.port}.log")

    def start(self):
        super().start()

        def answers():
            assert self.popen.poll() is None, self.log.read_text()
            return httpx.get(f"{self.url}/healthz", trust_env=False).is_success

        wait_for(answers, "the server")
        return self

    def run(self, *arguments, stdin=""):
        """Another command on the same data. Gives its last line."""
        command = [self.railmend, *arguments, "--data-dir", self.folder / "data"]
        done = subprocess.run(command, env=self.env, input=stdin, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()[-1]

    def key(self, role="admin"):
        if role not in self._keys:
            if role == "admin":
                self._keys[role] = self.run("key", "create", "tests", "--role", role)
            else:
                self._keys[role] = self.client().post("/keys", json={"name": role, "role": role}).json()["key"]
        return self._keys[role]

    def client(self, role="admin", key=None):
        """Under /api/v1. With no role, it sends no key."""
        headers = {"authorization": f"Bearer {key or self.key(role)}"} if role or key else {}
        return httpx.Client(base_url=f"{self.url}/api/v1", headers=headers, timeout=PATIENCE_S, trust_env=False)

    def sign_in_link(self):
        """The latest that the server printed."""
        return [word for word in self.log.read_text().split() if "sign-in?token=" in word][-1]

    def await_solver(self):
        wait_for(lambda: httpx.get(f"{self.url}/readyz?worker=true", trust_env=False).is_success, "a ready worker")
        return self


def worker(folder, env, name="worker"):
    return Process([RAILMEND, "worker"], env, Path(folder) / f"{name}.log")


def events(client, path):
    """The data of each server-sent event."""
    with client.stream("GET", path) as answer:
        assert answer.status_code == 200
        for line in answer.iter_lines():
            if line.startswith("data:"):
                yield json.loads(line[5:])
