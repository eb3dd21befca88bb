"""Running the JavaScript module under Node.js. RINGLET_WASM names a build to use in place of the shipped one."""

import json
import os
import shutil
import subprocess
from base64 import b64encode
from importlib.resources import files

import pytest
from streams import WEIGHTS

PLAYER = files("ringlet.tools.player")

_SCRIPT = """
import {{ readFileSync }} from "node:fs";
import {{ Ringlet }} from {module};
const given = JSON.parse(readFileSync(0));
const file = Buffer.from(given.file, "base64");
const weights = readFileSync(given.weights);
if (given.wasm) Ringlet.use({{ wasm: readFileSync(given.wasm) }});
const result = await (async ({{ {names} }}) => {{ {body} }})(given.values).catch(String);
const plain = (_, value) => (ArrayBuffer.isView(value) || value instanceof Map ? [...value] : value);
console.log(JSON.stringify(result, plain));
"""


def in_node(body, file=b"", **values):
    """What the body of a function returns, or the text of its error. It sees `file`, `weights` and the `values`."""
    node = shutil.which("node") or pytest.skip("needs Node.js")
    script = _SCRIPT.format(module=json.dumps((PLAYER / "ringlet.mjs").as_uri()), names=", ".join(values), body=body)
    given = {
        "file": b64encode(file).decode(),
        "weights": str(WEIGHTS),
        "wasm": os.environ.get("RINGLET_WASM"),
        "values": values,
    }
    command = [node, "--expose-gc", "--input-type=module", "--eval", script]
    return json.loads(subprocess.check_output(command, input=json.dumps(given).encode()))
