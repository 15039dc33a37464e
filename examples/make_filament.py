"""Write filament-shapes.csv: one made-up beat of a cilium 10 µm long, with a period of 40 ms.

It sweeps toward −x nearly straight. Then a bend travels from the root to the tip and brings it
back low, leaning toward +y.
"""

from pathlib import Path

import numpy as np

FRAMES, POINTS, STEPS, LENGTH, PERIOD = 20, 21, 800, 10.0, 40.0

s = (np.arange(STEPS) + 0.5) / STEPS  # from the root to the tip
phase = 2 * np.pi * np.arange(FRAMES)[:, None] / FRAMES
recovery = (1 - np.sin(phase - 0.9 * s)) / 2  # 0 in mid-stroke, 1 in mid-recovery
swing = 0.9 * np.cos(phase - s * (0.9 + 1.3 * recovery))
lean = 1.1 * recovery * np.sqrt(s + 0.05)
tangents = np.stack([np.sin(swing), np.cos(swing) * np.sin(lean), np.cos(swing) * np.cos(lean)], -1)
lines = np.pad(tangents.cumsum(axis=1), ((0, 0), (1, 0), (0, 0))) * LENGTH / STEPS
shapes = lines[:, :: STEPS // (POINTS - 1)]

frame, point = np.indices((FRAMES, POINTS)).reshape(2, -1)
np.savetxt(
    Path(__file__).with_name("filament-shapes.csv"),
    np.column_stack([frame * PERIOD / FRAMES, point, shapes.reshape(-1, 3)]),
    fmt=["%g", "%d", "%.4f", "%.4f", "%.4f"],
    delimiter=",",
    header="t (ms),point,x (um),y (um),z (um)",
    comments="",
)
