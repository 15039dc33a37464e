"""A measured wave

A made-up, noisy video shows a wave that spreads in rings from a point beside the field of view.
The Hilbert transform turns each pixel's brightness into a phase. From there on, the recording is
treated like a simulation.
"""

import numpy as np
from matplotlib import pyplot
from scipy import signal

import ciliasym as cs

times = np.arange(200) / 200  # s
pixels = cs.Lattice.square(3).sites((40, 40))  # µm
distance = np.linalg.norm(pixels - (-20, 60), axis=-1)
video = np.cos(2 * np.pi * (20 * times[:, None, None] - distance / 45))  # 20 Hz, 45 µm
video += np.random.default_rng(0).normal(0, 0.4, video.shape)

phases = np.angle(signal.hilbert(video - video.mean(axis=0), axis=0))
run = cs.observed(phases, times, pixels, units=cs.Units("um", "s"))

figure, (left, right) = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
cs.plot_phases(run, beat=10, ax=left)
cs.plot_local_wavevector(run, ax=right)
pyplot.show()
