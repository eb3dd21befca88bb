"""One way to work a page by keyboard, mouse and finger, in Chromium and in Firefox.

Playwright has no finger for a Firefox that it did not build, so Firefox is driven by WebDriver BiDi directly.
"""

import json
import os
import subprocess
import time
from abc import ABC, abstractmethod
from contextlib import contextmanager
from itertools import count

PATIENCE_SECONDS = 30
_WEBDRIVER_KEYS = {
    "Tab": "\ue004",
    "Enter": "\ue006",
    "Space": " ",
    "PageUp": "\ue00e",
    "End": "\ue010",
    "Home": "\ue011",
    "ArrowLeft": "\ue012",
    "ArrowRight": "\ue014",
}
_FIREFOX_SETTINGS = {
    "network.dns.disabled": True,  # It would call home.
    "network.proxy.type": 0,
    "dom.w3c_touch_events.enabled": 1,
    "media.navigator.streams.fake": True,  # a microphone that gives 1000 Hz
    "media.navigator.permission.disabled": True,
    "browser.download.folderList": 2,  # the folder in browser.download.dir
}


class Tab(ABC):
    """A point is (x, y) in the window. Keys have Playwright's names."""

    can_scroll_by_touch = True

    @abstractmethod
    def another(self):
        """A tab beside this one, which shares its storage."""

    @abstractmethod
    def before_loading(self, script): ...

    @abstractmethod
    def goto(self, path): ...

    @abstractmethod
    def evaluate(self, expression): ...

    @abstractmethod
    def resize(self, width, height): ...

    @abstractmethod
    def key(self, name, *, is_down): ...

    @abstractmethod
    def mouse(self, action, point):
        """`action` is "down", "move" or "up"."""

    @abstractmethod
    def touch(self, *points):
        """Put a finger down on the first point, move it through the others, and lift it."""

    def press(self, *keys):
        for name in keys:
            self.key(name, is_down=True)
            self.key(name, is_down=False)

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self.evaluate(f"Boolean({condition})"):
            assert time.monotonic() < deadline, f"never true: {condition}"
            time.sleep(0.02)

    def get(self, selector, name):
        return self.evaluate(f"document.querySelector({json.dumps(selector)}).{name}")

    def text(self, selector):
        return self.get(selector, "textContent")

    def box(self, selector):
        return self.get(selector, "getBoundingClientRect()")

    def point(self, selector, share=0.5):
        """So far across an element, which is brought into view."""
        self.get(selector, "scrollIntoView({block: 'nearest'})")
        box = self.box(selector)
        return round(box["x"] + share * box["width"]), round(box["y"] + box["height"] / 2)

    def click(self, selector, share=0.5):
        point = self.point(selector, share)
        for action in ("move", "down", "up"):
            self.mouse(action, point)

    def tap(self, selector, share=0.5):
        self.touch(self.point(selector, share))

    def swipe(self, start, right=0, down=0):
        self.touch(*((start[0] + right * step // 8, start[1] + down * step // 8) for step in range(9)))


class ChromiumTab(Tab):
    def __init__(self, page):
        self._page, self._devtools = page, page.context.new_cdp_session(page)

    def another(self):
        return ChromiumTab(self._page.context.new_page())

    def before_loading(self, script):
        self._page.context.add_init_script(script)

    def goto(self, path):
        self._page.goto(path.as_uri())

    def evaluate(self, expression):
        return self._page.evaluate(f"async () => JSON.parse(JSON.stringify(await ({expression})) ?? 'null')")

    def resize(self, width, height):
        self._page.set_viewport_size({"width": width, "height": height})

    def collect_garbage(self):
        self._devtools.send("HeapProfiler.collectGarbage")

    def key(self, name, *, is_down):
        (self._page.keyboard.down if is_down else self._page.keyboard.up)(name)

    def mouse(self, action, point):
        getattr(self._page.mouse, action)(*point if action == "move" else ())

    def touch(self, *points):
        self._devtools.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
        for step, (x, y) in enumerate(points):
            kind = "touchMove" if step else "touchStart"
            self._devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        self._devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


class Firefox:
    def __init__(self, socket):
        self._socket, self._numbers = socket, count()
        self.errors = []
        self.send("session.new", capabilities={"alwaysMatch": {"unhandledPromptBehavior": "accept"}})
        self.send("session.subscribe", events=["log.entryAdded"])

    def send(self, method, **params):
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (reply := json.loads(self._socket.recv(PATIENCE_SECONDS))).get("id") != number:
            if reply["type"] == "event" and reply["params"]["level"] == "error":
                self.errors.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]


@contextmanager
def _running(command, has_started, **environment):
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, env={**os.environ, **environment}) as process:
        try:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not has_started():
                assert process.poll() is None and time.monotonic() < deadline, f"{command[0]} did not start"
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


@contextmanager
def running_firefox(program, home):
    """Firefox plays nothing without a sound card, so it gets a silent one of its own."""
    from websockets.sync.client import connect

    settings = {**_FIREFOX_SETTINGS, "browser.download.dir": str(home)}
    (home / "user.js").write_text("".join(f"user_pref({json.dumps(each)[1:-1]});" for each in settings.items()))
    speaker, notice = home / "speaker", home / "WebDriverBiDiServer.json"
    modules = "--load=module-null-sink norewinds=1", f"--load=module-native-protocol-unix socket={speaker}"
    sound = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", *modules]
    firefox = [program, "--headless", "--no-remote", "--profile", home, "--remote-debugging-port", "0"]
    apart = {"HOME": str(home), "XDG_RUNTIME_DIR": str(home), "PULSE_SERVER": f"unix:{speaker}"}
    with (
        _running(sound, speaker.exists, **apart),
        _running(firefox, lambda: notice.exists() and "}" in notice.read_text(), **apart),
    ):
        address = "ws://{ws_host}:{ws_port}/session".format(**json.loads(notice.read_text()))
        with connect(address, proxy=None, max_size=None, ping_interval=None) as socket:
            yield Firefox(socket)


class FirefoxTab(Tab):
    can_scroll_by_touch = False  # Its driver hands touches to the page, past the part of the browser that scrolls.

    def __init__(self, firefox, user):
        self._firefox, self._user = firefox, user
        self._context = firefox.send("browsingContext.create", type="tab", userContext=user)["context"]

    def another(self):
        return FirefoxTab(self._firefox, self._user)

    def before_loading(self, script):
        self._firefox.send(
            "script.addPreloadScript", functionDeclaration=f"() => {{{script}}}", userContexts=[self._user]
        )

    def _send(self, method, **params):
        return self._firefox.send(method, context=self._context, **params)

    def goto(self, path):
        self._send("browsingContext.navigate", url=path.as_uri(), wait="complete")

    def evaluate(self, expression):
        script = f"(async () => JSON.stringify(await ({expression})) ?? 'null')()"
        reply = self._firefox.send(
            "script.evaluate", expression=script, target={"context": self._context}, awaitPromise=True
        )
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])

    def resize(self, width, height):
        self._send("browsingContext.setViewport", viewport={"width": width, "height": height})

    def key(self, name, *, is_down):
        action = {"type": "keyDown" if is_down else "keyUp", "value": _WEBDRIVER_KEYS.get(name, name)}
        self._send("input.performActions", actions=[{"type": "key", "id": "keys", "actions": [action]}])

    def mouse(self, action, point):
        self._point("mouse", [(action, point)])

    def touch(self, *points):
        first, *others = (("move", point) for point in points)
        self._point("touch", [first, ("down", points[0]), *others, ("up", points[-1])])

    def _point(self, kind, steps):
        actions = [{"type": f"pointer{action.title()}", "x": x, "y": y, "button": 0} for action, (x, y) in steps]
        source = {"type": "pointer", "id": kind, "parameters": {"pointerType": kind}, "actions": actions}
        self._send("input.performActions", actions=[source])
