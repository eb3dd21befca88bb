"""Where the checkout's own files are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DOCS, SAMPLES = ROOT / "docs", ROOT / "samples"
