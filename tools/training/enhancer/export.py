"""From the trained model to the file of weights that ships."""

from pathlib import Path

import numpy as np
import torch

from ringlet.arrays import Singles
from ringlet.enhancer.layout import LAYERS

from ...output import create_output
from .model import Model


def write_weights(model: Model, path: Path) -> None:
    parameters = model.state_dict()
    with create_output(path, force=True) as file:
        for name in LAYERS:
            layer = torch.cat([parameters[f"{name}.weight"].T, parameters[f"{name}.bias"][None]])
            file.write(layer.numpy().astype("<f2").tobytes())


def read_model(path: Path) -> Model:
    model = Model()
    parameters: dict[str, torch.Tensor] = {}
    for name, layer in read_layers(path).items():
        parameters |= {f"{name}.weight": torch.tensor(layer[:-1].T), f"{name}.bias": torch.tensor(layer[-1])}
    model.load_state_dict(parameters)
    return model


def read_layers(path: Path) -> dict[str, Singles]:
    values, layers = np.fromfile(path, "<f2").astype(np.float32), {}
    for name, (inputs, outputs) in LAYERS.items():
        layer, values = np.split(values, [(inputs + 1) * outputs])
        layers[name] = layer.reshape(inputs + 1, outputs)
    return layers
