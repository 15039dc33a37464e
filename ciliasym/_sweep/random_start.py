"""How one run from random phases ends. It stops early once its pattern has come to rest."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import validity_warnings
from ciliasym._base.memory import require_memory
from ciliasym._hydrodynamics.reduced.harmonic_sums import rate_scale
from ciliasym._measure.wave import Wave, measure_wave
from ciliasym._model.carpet import Carpet
from ciliasym._stepping.settings import FRAMES_PER_BEAT
from ciliasym._stepping.stepper import FrameBlock, Stepper

BEATS = 2000  # in a run, by default
# The default tol is this share of the coupling, within these bounds.
_SHARE_OF_COUPLING, _LEAST_TOL, _MOST_TOL = 4e-3, 1e-10, 2e-4
_STAGES, _FEWEST_FRAMES = 40, 400  # the pattern is looked at after each stage of so many frames
_REDUCED_FRAMES = 32  # in a stage, as a reduced theory has no wobble within the beat to resolve
_AT_REST = 0.1  # rad: how far a cilium would still drift by the end, if it never slowed further
_PLAIN_WAVE_ORDER = 0.99  # below it a pattern may pulse within a stage, which its mean would hide


def random_start(
    carpet: Carpet,
    *,
    shape: tuple[int, int],
    beats: float,
    seed: int,
    tol: float,
    theory: str = "exact",
) -> dict[str, Any]:
    """The state, wave, order and frequency at the end, and after how many beats that came."""
    frames_per_beat, stage = _sampling(theory, beats)
    array = shared_array(carpet, shape, tol, theory)
    stepper = Stepper(array, "random", beats, seed, tol=tol, frames_per_beat=frames_per_beat)
    require_memory(
        f"a run of {stepper.frame_count:,} frames of {array.strength.size:,} cilia",
        4 * stepper.frame_count * array.strength.size,
        "lower beats, or use the theory 'averaged'",
    )
    wave = _ending(stepper, stage)
    turns = np.rint(carpet.lattice.basis @ wave.k * shape / (2 * np.pi)).astype(int)
    return {
        "state": wave.state,
        "ending": wave_name(turns, shape) if wave.state == "locked" else wave.state,
        "order": wave.order,
        "frequency": wave.frequency,
        "defects": wave.defects,
        "beats_run": wave.window[1] / stepper.period,
    }


def default_tol(carpet: Carpet) -> float:
    """A tol that is a small share of the coupling, which alone decides an outcome."""
    share = _SHARE_OF_COUPLING * rate_scale(carpet) / carpet.cilium.omega0
    return float(f"{np.clip(share, _LEAST_TOL, _MOST_TOL):.1g}")


@lru_cache(maxsize=1)
def shared_array(carpet: Carpet, shape: tuple[int, int], tol: float, theory: str) -> PeriodicArray:
    """The array, cached so that successive starts share its set-up. It gives no ValidityWarning."""
    with validity_warnings():
        return PeriodicArray(carpet, shape, tol, theory=theory)


def wave_name(turns: Iterable[int], shape: tuple[int, int]) -> str:
    """The turns of phase along a1 and a2, each brought into (−n/2, n/2]."""
    m, n = (size // 2 - (size // 2 - turn) % size for turn, size in zip(turns, shape, strict=True))
    return f"({m}, {n})"


def _sampling(theory: str, beats: float) -> tuple[float, int]:
    """The frames in a beat, and in a stage."""
    if theory == "exact":
        return FRAMES_PER_BEAT, max(_FEWEST_FRAMES, int(beats * FRAMES_PER_BEAT / _STAGES))
    return min(FRAMES_PER_BEAT, _STAGES * _REDUCED_FRAMES / beats), _REDUCED_FRAMES


def _ending(stepper: Stepper, stage: int) -> Wave:
    """Run stage by stage, until the end or until a stable pattern has come to rest."""
    blocks, patterns = [stepper.advance(1)], []
    may_stop = True

    def measured(last: float | None) -> Wave:
        frames = FrameBlock(*map(np.concatenate, zip(*blocks, strict=True)))
        return measure_wave(stepper.dataset(frames), last=last, samples=1)

    while True:
        blocks.append(stepper.advance(stage))
        if stepper.finished:
            return measured(None)
        patterns.append(_mean_pattern(blocks[-1].phase))
        if may_stop and _is_at_rest(
            patterns[-3:], (stepper.frame_count - stepper.frames_done) / stage
        ):
            wave = measured(stage / stepper.settings.frames_per_beat)
            if _attracts(wave):
                return wave
            may_stop = wave.state != "locked"  # whose decay rate is too costly to find again


def _attracts(wave: Wave) -> bool:
    """Whether a pattern at rest is stable. A run also slows down as it passes an unstable one."""
    if wave.decay_rate is None:
        return wave.state == "locked" and wave.order >= _PLAIN_WAVE_ORDER
    return wave.decay_rate > 0


def _mean_pattern(phases: Reals) -> Reals:
    """Each cilium's lead over the mean, under a window that hides the wobble within a beat."""
    pattern = np.average(phases, axis=0, weights=np.kaiser(len(phases), 12))
    return pattern - pattern.mean()


def _is_at_rest(patterns: list[Reals], stages_left: float) -> bool:
    moves = [np.abs(after - before).max() for before, after in pairwise(patterns)]
    return len(moves) == 2 and moves[1] <= moves[0] and moves[1] * stages_left < _AT_REST
