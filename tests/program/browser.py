"""Drives headless Chromium over its DevTools pipe, with the standard library alone."""

import base64
import fcntl
import json
import os
import select
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

NAMES = [os.environ.get("KINDLING_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
CHROMIUM = next(filter(None, map(shutil.which, NAMES)), None)
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage --hide-scrollbars
    --remote-debugging-pipe""".split()
TIMEOUT_SECONDS = 60
KEY_CODES = {"Enter": 13, "End": 35, "Home": 36, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}


def pipe():
    """Returns a pipe that avoids descriptors 3 and 4, which Chromium reserves for DevTools."""
    ends = os.pipe()
    moved = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 10) for end in ends]
    for end in ends:
        os.close(end)
    return moved


class Browser:
    """One tab. `problems` collects console messages, exceptions and requests to the network."""

    def __init__(self):
        self.folder = tempfile.TemporaryDirectory()
        self.downloads = Path(self.folder.name, "downloads")
        (child_input, self.commands), (self.replies, child_output) = pipe(), pipe()

        def place_pipes():
            os.dup2(child_input, 3)
            os.dup2(child_output, 4)

        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        self.process = subprocess.Popen(
            [CHROMIUM, *FLAGS, *as_root, f"--user-data-dir={self.folder.name}/profile"],
            preexec_fn=place_pipes,
            close_fds=False,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        os.close(child_input)
        os.close(child_output)
        self.unread, self.last_id, self.session = b"", 0, {}
        self.events, self.problems = [], []

        self.call(
            "Browser.setDownloadBehavior",
            behavior="allow",
            downloadPath=str(self.downloads),
        )
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **tab)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self):
        os.close(self.commands)  # Chromium quits at the end of its input
        try:
            self.process.wait(TIMEOUT_SECONDS)
        finally:
            self.process.kill()
            os.close(self.replies)
            shutil.rmtree(self.folder.name, ignore_errors=True)
            self.folder.cleanup()

    def receive(self):
        while b"\0" not in self.unread:
            is_ready = select.select([self.replies], [], [], TIMEOUT_SECONDS)[0]
            chunk = os.read(self.replies, 1 << 20) if is_ready else b""
            if not chunk:
                raise RuntimeError("Chromium does not answer")
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        method, params = message.get("method"), message.get("params", {})
        self.events.append(method)
        if method in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded") or (
            method == "Network.requestWillBeSent" and params["request"]["url"].startswith("http")
        ):
            self.problems.append(params)
        return message

    def call(self, method, **params):
        self.last_id += 1
        command = {"id": self.last_id, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(command).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.last_id:
            pass
        if "error" in reply or "exceptionDetails" in reply["result"]:
            raise RuntimeError(f"{method} {params}: {reply}")
        return reply["result"]

    def evaluate(self, script):
        reply = self.call(
            "Runtime.evaluate",
            expression=script,
            returnByValue=True,
            awaitPromise=True,
            userGesture=True,
        )
        return reply["result"].get("value")

    def settle(self):
        """Waits for the charts, which are measured in one frame and drawn in the next."""
        for _ in range(3):
            self.evaluate("new Promise(requestAnimationFrame)")

    def wait_for(self, condition):
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while not self.evaluate(condition):
            if time.monotonic() > deadline:
                raise TimeoutError(condition)
            self.settle()

    def open(self, path, width=1120, scheme="light"):
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=900,
            deviceScaleFactor=1,
            mobile=False,
        )
        self.call(
            "Emulation.setEmulatedMedia",
            features=[{"name": "prefers-color-scheme", "value": scheme}],
        )
        self.events.clear()
        self.call("Page.navigate", url=Path(path).resolve().as_uri())
        while "Page.loadEventFired" not in self.events:
            self.receive()
        self.settle()

    def press(self, selector, key):
        """Focuses an element, and presses a key as a person does."""
        code = KEY_CODES[key]
        self.evaluate(f"document.querySelector({json.dumps(selector)}).focus()")
        text = "\r" if key == "Enter" else ""
        for kind in ("keyDown", "keyUp"):
            self.call(
                "Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code, text=text
            )
        self.settle()

    def take_download(self, name):
        path = self.downloads / name
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while not (path.exists() and path.stat().st_size) and time.monotonic() < deadline:
            time.sleep(0.05)
        content = path.read_bytes()
        path.unlink()
        return content

    def screenshot(self):
        """Returns the whole page as a PNG."""
        size = self.call("Page.getLayoutMetrics")["cssContentSize"]
        reply = self.call(
            "Page.captureScreenshot", captureBeyondViewport=True, clip={**size, "scale": 1}
        )
        return base64.b64decode(reply["data"])
