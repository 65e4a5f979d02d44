import os
import shutil
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

from cocotbext.ledlatch.suite.simulators import SIMULATORS, Verilator, get_simulator
from ledlatch import LedlatchError, all_parts, get_part
from ledlatch.capture.replay import engine
from ledlatch_hdl.tools import search_path
from support import CAPTURES, FPGA_PARTS, ROOT, shell, slow_unless

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=HealthCheck,
    phases=[Phase.explicit, Phase.generate],  # most examples are seeds, which shrink slowly and to no purpose
)
settings.load_profile("seeded")

OLDER_VERILATORS = {
    "verilator-on-path": partial(Verilator, (5, 6), on_path=True),  # Debian 12's is 5.006
    "verilator-5.038": partial(Verilator, package=Path(sys.prefix, "verilator-5.038", "verilator")),  # from `make`
}


FILES = {
    "arduino-mk": "/usr/share/arduino/Arduino.mk",
    "simavr": "/usr/include/simavr/sim_avr.h",
    "arduino": "/usr/share/arduino/hardware/arduino/avr",
}


def is_installed(tool):
    if tool in FILES:
        return Path(FILES[tool]).exists()
    if tool in (*SIMULATORS, *OLDER_VERILATORS):
        try:
            return bool(OLDER_VERILATORS.get(tool, partial(get_simulator, tool))())
        except (LedlatchError, StopIteration):
            return False
    return bool(shutil.which(tool, path=search_path()) or ("-" not in tool and find_spec(tool)))


def pytest_runtest_setup(item):
    for tool in (tool for mark in item.iter_markers("needs") for tool in mark.args):
        if not is_installed(tool):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not installed")


@pytest.fixture(params=all_parts(), ids=lambda part: part.name)
def part(request):
    return request.param


@pytest.fixture(params=[slow_unless(name == "dn8665s", name) for name in FPGA_PARTS])
def fpga_part(request):
    return get_part(request.param)


# Verilator spends many seconds on each build, so those runs are slow tests.
@pytest.fixture(params=[slow_unless(name == "icarus", name, needs=[name]) for name in SIMULATORS])
def simulator(request):
    return get_simulator(request.param)


@pytest.fixture(params=[slow_unless(name == "icarus", name, needs=[name]) for name in (*SIMULATORS, *OLDER_VERILATORS)])
def any_simulator(request):
    """For plain Verilog, which needs no cocotb and so must run on older Verilators too."""
    return OLDER_VERILATORS.get(request.param, partial(get_simulator, request.param))()


@pytest.fixture
def captures():
    if not CAPTURES.is_dir():
        pytest.skip("the public sample captures (../shared/captures) are not beside this checkout")
    return CAPTURES


@pytest.fixture(params=[23, 1 << 17], ids=["chunked", "whole"])
def chunk_rows(request, monkeypatch):
    """No result may depend on where a capture is cut into chunks."""
    monkeypatch.setattr(engine, "CHUNK_ROWS", request.param)


@pytest.fixture(
    params=[slow_unless(part.name in ("sn74hc595", "stp16cp05"), part) for part in all_parts()],
    ids=lambda part: part.name,
)
def either_sort_of_part(request):
    """Every part, though `make test` tries only one with a latch clock and one with a latch enable."""
    return request.param


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a report. An error in its script, or a request for anything else, fails the test."""
    page, trouble = browser.new_page(viewport={"width": 1200, "height": 1000}), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text) if message.type == "error" else None)
    page.on("request", lambda request: None if request.url.endswith("page.html") else trouble.append(request.url))

    def visit(report):
        report.write_html(tmp_path / "page.html")
        page.goto((tmp_path / "page.html").as_uri())
        page.wait_for_selector("#viewer")
        return page

    yield visit
    page.close()
    assert not trouble


@pytest.fixture(scope="session")
def sketches(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sketches") / "firmware"
    shutil.copytree(ROOT / "examples" / "firmware", folder, ignore=shutil.ignore_patterns("build"))
    for arguments in ([], ["BOARD=mega", "build/mega/spi.hex", "build/mega/dimming.hex"]):
        ran = shell(["make", *arguments], folder)
        assert ran.status == 0, ran
    return folder / "build"
