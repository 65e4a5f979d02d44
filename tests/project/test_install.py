"""Installed outside the checkout, and set up from nothing by `make`."""

import shutil
import subprocess
import sys

import pytest

from manual import WALK_THROUGHS, follow
from support import PANEL, ROOT, shell

pytestmark = [pytest.mark.slow, pytest.mark.needs("icarus", "git")]


def copy_of_the_checkout(folder):
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in filter(None, subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")):
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    return folder


def succeeds(command, cwd):
    ran = shell(command, cwd, PYTHONPATH="")
    assert ran.status == 0, ran
    return ran


@pytest.mark.needs("simavr", "arduino-mk")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_plain_install_simulates_and_names_the_extras_it_lacks(source, tmp_path):
    checkout = copy_of_the_checkout(tmp_path / "checkout")
    if source == "wheel":
        succeeds([sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path], checkout)
        (target,) = tmp_path.glob("*.whl")
    else:
        succeeds("git init -q && git add -A && git -c user.name=t -c user.email=t@example.org commit -qm t", checkout)
        target = f"git+{checkout.as_uri()}"
    succeeds([sys.executable, "-m", "venv", "env"], tmp_path)
    succeeds(["env/bin/pip", "install", "-q", "-c", ROOT / "constraints.txt", target], tmp_path)
    shutil.rmtree(checkout)

    assert "pass" in succeeds(["env/bin/ledlatch", "sim", "m66312"], tmp_path).out
    assert "module m66312_timed" in succeeds(["env/bin/ledlatch", "verilog", "m66312", "--form", "timed"], tmp_path).out
    pins = ["--pin=a=MOSI", "--pin=cks=SCK", "--pin=ckl=LATCH", "--waive=setup_a_cks"]
    succeeds(["env/bin/ledlatch", "check", "m66312", PANEL, *pins, "--html", "page.html"], tmp_path)
    assert "sn74hc595" in succeeds(["env/bin/ledlatch", "substitute", "m66312"], tmp_path).out
    for page in WALK_THROUGHS if source == "wheel" else ():
        (tmp_path / page.stem).mkdir()
        only_the_install = {"PATH": f"{tmp_path / 'env/bin'}:/usr/bin:/bin", "PYTHONPATH": ""}
        follow(page, tmp_path / page.stem, XDG_CACHE_HOME=str(tmp_path / "cache"), **only_the_install)
    for arguments, extra in ((["prove", "m66312"], "formal"), (["fpga", "m66312", "--board", "hx8k"], "fpga")):
        ran = shell([tmp_path / "env/bin/ledlatch", *arguments], tmp_path, PATH="/usr/bin:/bin")
        assert ran.status == 2 and f"ledlatch[{extra}]" in ran.err, ran


@pytest.mark.needs("verilator")
def test_make_sim_sets_itself_up_under_a_path_with_spaces(tmp_path):
    checkout = copy_of_the_checkout(tmp_path / "my checkout")
    assert succeeds(["make", "sim"], checkout).out.count(" pass") == 20
    succeeds(["make", "sim-dn8665s", "SIM=verilator", "WAVES=1", "SEED=3"], checkout)
    assert (checkout / "sim_build" / "dn8665s-core-verilator" / "waves.vcd").stat().st_size > 100_000
    failed = shell(["make", "sim", "PART=it's; true"], checkout)
    assert failed.status != 0 and 'unknown part "it\'s; true"' in failed.err
