"""Train the enhancer from folders of speech. Run it again with the same WORK folder to resume.

    python -m ringlet.tools.training.enhancer WORK FOLDER [FOLDER ...]

WORK receives the coded examples (0.5 GB to the hour), a checkpoint and weights.f16.
"""

import argparse
import sys
from pathlib import Path
from statistics import fmean

from ringlet.errors import RingletError

from ...extras import import_extra
from ...terminal import explain

_SAVE_EVERY = 250


def train(work: Path, folders: list[Path], hours: float, steps: int, compiled: bool) -> None:
    torch = import_extra("torch", extra="train")

    from .examples import load_shards
    from .export import write_weights
    from .recordings import Studio
    from .trainer import Trainer

    torch.set_flush_denormal(True)
    studio = Studio(folders)
    work.mkdir(parents=True, exist_ok=True)
    shards, trainer = load_shards(studio, work, hours), Trainer(work / "checkpoint.pt", compiled)
    while trainer.step < steps:
        losses = [trainer.take_step(shards, steps) for _ in range(min(_SAVE_EVERY, steps - trainer.step))]
        trainer.save()
        print(f"step {trainer.step} of {steps}: loss {fmean(losses):.4f}", flush=True)
    write_weights(trainer.model, work / "weights.f16")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("work", type=Path)
    parser.add_argument(
        "folders", type=Path, nargs="+", help="of WAV or FLAC files; those at 32 kHz or more teach the top"
    )
    parser.add_argument("--hours", type=float, default=7, help="of varied recordings to make from them")
    parser.add_argument("--steps", type=int, default=24000)
    parser.add_argument(
        "--no-compile", action="store_true", help="do without torch.compile, which needs a C++ compiler"
    )
    arguments = parser.parse_args()
    try:
        train(arguments.work, arguments.folders, arguments.hours, arguments.steps, not arguments.no_compile)
    except (RingletError, OSError) as error:
        sys.exit(f"error: {explain(error)}")


if __name__ == "__main__":
    main()
