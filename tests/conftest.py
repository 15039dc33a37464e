"""Hypothesis profiles: quick and seeded by default, `--hypothesis-profile=thorough` on request."""

import matplotlib
from hypothesis import HealthCheck, Phase, settings

matplotlib.use("Agg")

_SHARED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
# An example can cost a second, so the quick profile reports a failure without shrinking it.
settings.register_profile(
    "quick", max_examples=8, derandomize=True, phases=[Phase.explicit, Phase.generate], **_SHARED
)
settings.register_profile("thorough", max_examples=200, derandomize=False, **_SHARED)
settings.load_profile("quick")
