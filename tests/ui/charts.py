"""A chart as the browser gets it, with Plotly's packed arrays unpacked."""

import base64
import json
from types import SimpleNamespace

import numpy as np


def _unpacked(fields):
    if "bdata" not in fields:
        return SimpleNamespace(**fields)
    shape = [int(length) for length in fields.get("shape", "-1").split(",")]
    return np.frombuffer(base64.b64decode(fields["bdata"]), fields["dtype"]).reshape(shape)


def read_chart(element):
    return json.loads(element.proto.spec, object_hook=_unpacked)


def title_of(chart):
    return getattr(chart.layout, "meta", None) or chart.layout.title.text


def marked_x(chart, label):
    return next(note.x for note in chart.layout.annotations if note.text == label)
