import subprocess
import sys

import pytest

from ciliasym._base import memory


@pytest.fixture
def groups(tmp_path, monkeypatch):
    def make(memberships, files):
        for name, text in {"self": memberships, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    monkeypatch.setattr(memory, "_MEMBERSHIPS", tmp_path / "self")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    for name in ("_granted_bytes", "_granted_cores"):
        monkeypatch.setattr(memory, name, getattr(memory, name).__wrapped__)
    monkeypatch.setattr("loky.cpu_count", lambda: 64)
    return make


def test_the_limits_of_an_enclosing_control_group_hold(groups):
    limits = {"job/memory.max": "1000000\n", "job/cpu.max": "50000 100000\n"}
    none = {"job/step/memory.max": "max\n", "job/step/cpu.max": "max 100000\n"}
    groups("0::/job/step\n", limits | none)
    assert (memory.machine_bytes(), memory.usable_cores()) == (1e6, 1)


def test_control_groups_of_the_first_version_count_too(groups):
    files = {
        "memory/job/memory.limit_in_bytes": "2000000\n",
        "cpu,cpuacct/job/cpu.cfs_quota_us": "100000\n",
        "cpu,cpuacct/job/cpu.cfs_period_us": "100000\n",
        "cpu,cpuacct/cpu.cfs_quota_us": "-1\n",
        "cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    }
    groups("4:memory:/job\n2:cpu,cpuacct:/job\n", files)
    assert (memory.machine_bytes(), memory.usable_cores()) == (2e6, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces it")
def test_a_limit_on_the_address_space_counts():
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9));"
        "from ciliasym._base.memory import machine_bytes; print(machine_bytes())"
    )
    assert 0.5e9 < float(subprocess.check_output([sys.executable, "-c", script])) < 1e9
