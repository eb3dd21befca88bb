"""Train the network that scores the default pitch estimator's candidates, and write its weights into the package.

FOLDER holds audio with reference F0, such as `pitch_labels` writes.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.optimize import minimize
from scipy.special import log_softmax

from ringlet.arrays import Floats, Integers, Singles
from ringlet.pitch.candidates import find_candidates
from ringlet.pitch.frames import RATE
from ringlet.pitch.viterbi import WEIGHTS_PATH

from ..benchmarks.pitch import labelled_clips
from .pitch_examples import Example, examples

HIDDEN_UNITS = 24
WEIGHT_DECAY = 5e-5
ITERATIONS = 400
EVERY = 4
"""Neighbouring frames are much alike, so only one in this many is used."""
NEAR = 0.12
"""A candidate this close to the reference, as a share of it, is the right one."""


def training_set(material: Iterable[Example], random: Generator) -> tuple[list[str], Singles, Integers]:
    """The names of the evidence; its values by frame, candidate and name; and each frame's right answer.

    The answer is 0 for unvoiced, or 1 more than the right candidate's column. Frames that lack one are left out.
    """
    evidence, answers = [], []
    for signal, f0 in material:
        candidates = find_candidates(signal)
        errors = np.abs(candidates.periods * f0[:, np.newaxis] / RATE - 1)
        usable = np.flatnonzero((f0 == 0) | (errors.min(axis=1) < NEAR))[random.integers(EVERY) :: EVERY]
        evidence.append(np.stack(list(candidates.evidence.values()), axis=-1, dtype=np.float32)[usable])
        answers.append(np.where(f0 > 0, 1 + errors.argmin(axis=1), 0)[usable])
    return list(candidates.evidence), np.concatenate(evidence), np.concatenate(answers)


def fit(evidence: Singles, answers: Integers, random: Generator) -> Floats:
    """Weights in the layout of `WEIGHTS_PATH` that minimise the cross-entropy of the answers."""
    rows = evidence.reshape(-1, evidence.shape[-1])
    mean, deviation = rows.mean(axis=0, dtype=np.float64), rows.std(axis=0, dtype=np.float64)
    inputs = np.c_[(rows - mean) / deviation, np.ones(len(rows))].astype(np.float32)
    start = random.normal(0, 0.2, HIDDEN_UNITS * (inputs.shape[1] + 1))
    found = minimize(loss, start, (inputs, answers), "L-BFGS-B", jac=True, options={"maxiter": ITERATIONS})
    weights = found.x.reshape(HIDDEN_UNITS, -1)
    # The estimator passes its evidence as it is, so the standardisation moves into the weights.
    weights[:, :-2] /= deviation
    weights[:, -2] -= weights[:, :-2] @ mean
    return weights


def loss(flat_weights: Floats, inputs: Singles, answers: Integers) -> tuple[float, Floats]:
    """The cross-entropy with weight decay, and its gradient. `inputs` has a row per candidate, which ends in a 1."""
    weights = flat_weights.reshape(HIDDEN_UNITS, -1).astype(inputs.dtype)
    first, output = weights[:, :-1], weights[:, -1]
    hidden = np.maximum(inputs @ first.T, 0)
    log_odds = np.c_[np.zeros(len(answers)), (hidden @ output).reshape(len(answers), -1)]
    log_chances = log_softmax(log_odds, axis=1)
    right = answers[:, np.newaxis] == np.arange(log_odds.shape[1])
    slopes = ((np.exp(log_chances) - right)[:, 1:].ravel() / len(answers)).astype(inputs.dtype)
    gradient = np.c_[((hidden > 0).T * slopes) @ inputs * output[:, np.newaxis], slopes @ hidden]
    decay = WEIGHT_DECAY * flat_weights
    return decay @ flat_weights / 2 - log_chances[right].mean(), gradient.ravel() + decay


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    random = np.random.default_rng(0)
    names, evidence, answers = training_set(examples(labelled_clips(parser.parse_args().folder), random), random)
    header = ",".join([*names, "bias", "output"])
    np.savetxt(WEIGHTS_PATH, fit(evidence, answers, random), "%.5g", delimiter=",", header=header, comments="")
    print(f"{WEIGHTS_PATH}: fitted to {len(answers)} frames")


if __name__ == "__main__":
    main()
