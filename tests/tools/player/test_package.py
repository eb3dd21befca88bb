"""What `npm pack` makes, installed outside the checkout."""

import json
import shutil
import subprocess
import tomllib

import numpy as np
import pytest
from checkout import ROOT
from streams import ENHANCER_TOLERANCE, speech_packets, tagged_stream
from web_server import serving

import ringlet

pytestmark = pytest.mark.spawns

STREAM = tagged_stream(speech_packets()[10:20])
SCRIPT = """
import { readFileSync } from "node:fs";
import { Ringlet } from "ringlet";
import "ringlet/ringlet-audio.mjs";
Ringlet.use({ weights: readFileSync(new URL(import.meta.resolve("ringlet/weights.f16"))) });
const { samples } = await Ringlet.decode(readFileSync("talk.rlt"), { enhance: true });
console.log(JSON.stringify([...samples]));
"""
TYPED = """
import { Ringlet } from "ringlet";
import "ringlet/ringlet-audio.mjs";
const audio = document.createElement("ringlet-audio");
const start: number = audio.chapters[0].start;
const samples: Int16Array = (await Ringlet.decode(new Uint8Array())).samples;
// @ts-expect-error
audio.duration = 1;
// @ts-expect-error
await Ringlet.encode(samples, 16000, { kbps: "many" });
"""
PAGE = """<!doctype html><link rel="icon" href="data:,">
<script type="module" src="node_modules/ringlet/ringlet-audio.mjs"></script>
<ringlet-audio id="audio" src="talk.rlt" controls enhance></ringlet-audio>"""


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """It is packed from a copy, since packing puts files in the folder for a moment."""
    npm = shutil.which("npm") or pytest.skip("needs npm")
    copy, project = tmp_path_factory.mktemp("checkout"), tmp_path_factory.mktemp("project")
    shutil.copytree(ROOT / "tools" / "player", copy / "tools" / "player")
    for name in ("LICENSE", "docs/web.md", "codec/enhancer/weights.f16", "native/wasm/pack.mjs"):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    quiet = "--offline", "--silent", "--no-audit", "--no-update-notifier", f"--cache={copy / 'cache'}"
    before = sorted(copy.glob("tools/player/*"))
    tarball = run(project, npm, "pack", copy / "tools" / "player", *quiet).strip()
    assert sorted(copy.glob("tools/player/*")) == before
    (project / "package.json").write_text('{"type": "module"}')
    run(project, npm, "install", f"./{tarball}", *quiet)
    shutil.rmtree(copy)
    (project / "talk.rlt").write_bytes(STREAM)
    return project


def test_it_has_the_projects_version_and_licence_and_no_python(project):
    package = project / "node_modules" / "ringlet"
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert json.loads((package / "package.json").read_text())["version"] == version
    assert (package / "LICENSE").read_bytes() == (ROOT / "LICENSE").read_bytes()
    assert [*package.rglob("*.py*")] == []


def test_node_decodes_with_its_enhancer(project):
    samples = json.loads(run(project, "node", "--input-type=module", "--eval", SCRIPT))
    np.testing.assert_allclose(samples, ringlet.decode(STREAM, enhance=True)[0], atol=ENHANCER_TOLERANCE, rtol=0)


def test_its_types_are_found(project):
    tsc = ROOT / "native" / "wasm" / "node_modules" / ".bin" / "tsc"
    if not tsc.exists():
        pytest.skip("needs TypeScript: npm --prefix native/wasm ci")
    (project / "typed.ts").write_text(TYPED)
    options = "--strict --noEmit --skipDefaultLibCheck --module nodenext --target es2022 --lib es2022,dom"
    assert run(project, tsc, *options.split(), "typed.ts") == ""


def test_a_plain_page_plays_with_its_enhancer(project, browser):
    (project / "page.html").write_text(PAGE)
    with serving(project) as site, browser.new_context() as context:
        page, messages = context.new_page(), []
        page.on("console", lambda message: messages.append(message.text))
        page.goto(site.url("page.html"))
        page.get_by_role("button", name="Play").click()
        page.wait_for_function("audio.ended")
    assert (messages, site.requests["node_modules/ringlet/weights.f16"]) == ([], 1)
