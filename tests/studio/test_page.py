"""What a composer does, in headless Chromium."""

import re
import signal
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

PIECE = """\
seed = 3

[layers.high]  # mine
model = "walk"
duration = 6

[layers.low]
model = "gendy"
duration = 6
"""
NASTY = "<img src=x onerror=window.hacked=1>"
expect.set_options(timeout=30_000)


@pytest.fixture
def studio(program):
    """Opens the page of `xencs studio`. It must have no fault, and ask no other address."""
    faults, servers = [], []
    with sync_playwright() as driver, ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "xencs", "studio", "--no-browser", *arguments]
            server = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE))
            stack.callback(server.send_signal, signal.SIGTERM)
            servers.append(server)
            address = server.stdout.readline().decode().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{20,}/", address)
            browser = driver.chromium.launch(executable_path=program("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.on("pageerror", lambda error: faults.append(error))
            page.on("request", lambda r: r.url.startswith(address) or faults.append(r.url))
            page.goto(address)
            return page

        yield start
    assert faults == [] and [server.returncode for server in servers] == [130]


def piece():
    return tomllib.loads(Path("piece.toml").read_text())


def edited(page):
    return page.expect_response(re.compile("api/edit"))


def enter(page, key, text):
    page.fill(f"#field-{key}", text)
    with edited(page):
        page.keyboard.press("Enter")


def press(page, key):
    with edited(page):
        page.keyboard.press(key)


def drag(page, x, y, across):
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y, steps=3)
    page.mouse.up()


def sound(page, status="Ready"):
    expect(page.locator("#status")).to_have_text(status)
    return page.get_attribute("audio", "src")


def test_from_an_empty_piece_to_the_wav_that_the_command_gives(studio, xencs):
    page = studio("piece.toml")
    for name, model in (("drums", "sieve rhythm"), ("slides", "walk")):
        page.click("#add")
        page.fill("#new-name", name)
        page.click(f"#models [value='{model}']")
        expect(page.locator("#name")).to_have_text(name)
        enter(page, "duration", "4")
    with edited(page):
        preset = page.select_option("#field-preset", index=1)[0]
    enter(page, "gain", "line(-20, -6)")
    expect(page.locator("#field-gain + canvas")).to_be_visible()
    lane = page.locator(".lane canvas").nth(1).bounding_box()
    with edited(page):
        drag(page, lane["x"] + 3, lane["y"] + 9, 80)
    with edited(page):
        drag(page, lane["x"] + 100, lane["y"] + 40, 170)
    slides = piece()["layers"]["slides"]
    assert slides["preset"] == preset and 1.8 < slides["at"] < 2.2 and 0.8 < slides["fade_in"] < 1.1
    press(page, "r")
    assert "seed" in piece()["layers"]["slides"]
    page.keyboard.press("Control+s")
    page.click("#formats [value='.wav']")
    expect(page.locator("#message")).to_contain_text("Wrote renders/piece.wav")
    assert xencs("render piece.toml --no-cache -o command.wav").status == 0
    assert Path("renders/piece.wav").read_bytes() == Path("command.wav").read_bytes()


def test_an_error_is_beside_its_field_and_the_file_and_page_follow_each_other(studio):
    Path("piece.toml").write_text(PIECE)
    page = studio("piece.toml")
    good = sound(page)
    enter(page, "duration", "soon")
    expect(page.locator("#error-duration")).to_contain_text("not a time")
    assert sound(page) == good
    page.keyboard.press("Escape")
    press(page, "Control+z")
    expect(page.locator("#error-duration")).to_be_hidden()
    assert Path("piece.toml").read_text() == PIECE

    page.fill("#field-duration", "9")
    theirs = f'title = "{NASTY}"\n' + PIECE.replace("= 6", "= 5").replace("low", f'"{NASTY}"')
    Path("piece.toml").write_text(theirs)
    expect(page.locator("#title")).to_have_text(NASTY)
    expect(page.locator(".choose b").last).to_have_text(NASTY)
    expect(page.locator("#field-duration")).to_have_value("9")
    press(page, "Enter")
    expect(page.locator("#message")).to_contain_text("changed in the file")
    expect(page.locator("#field-duration")).to_have_value("5")
    assert Path("piece.toml").read_text() == theirs and page.locator("img").count() == 0


def test_listening_and_arranging_from_the_keyboard(studio):
    Path("piece.toml").write_text(PIECE)
    page = studio("piece.toml")
    sound(page)
    for key in ".i..o":
        page.keyboard.press(key)
    expect(page.locator("#span")).to_have_text("0:01.0 – 0:03.0")
    before = sound(page)
    assert page.evaluate("[audio.duration, audio.loop]") == [2, True]
    page.keyboard.press("Space")
    expect(page.locator("#clock")).to_have_text(re.compile(r"0:02\.\d"))
    width = page.locator("#passage").bounding_box()["width"]
    page.keyboard.press("+")
    assert page.locator("#passage").bounding_box()["width"] == pytest.approx(2 * width, abs=1)

    page.keyboard.press("ArrowDown")
    press(page, "ArrowRight")
    assert piece()["layers"]["low"]["at"] == 1
    expect(page.locator("audio")).not_to_have_attribute("src", before)
    page.keyboard.press("c")
    assert sound(page, "Last version") == before and not page.evaluate("audio.paused")
    press(page, "Shift+ArrowLeft")
    assert piece()["layers"]["low"]["at"] == 0.9
    press(page, "s")
    assert piece()["solo"] == ["low"]
    press(page, "Delete")
    expect(page.locator(".lane")).to_have_count(1)
    for _ in range(4):
        press(page, "Control+z")
    assert Path("piece.toml").read_text() == PIECE


def test_a_layer_that_is_moved_stays_on_its_mark(studio):
    Path("piece.toml").write_text(f'marks = {{ B = 2 }}\nlead = "high"\n{PIECE}at = "B - 1"\n')
    page = studio("piece.toml")
    sound(page)
    page.keyboard.press("ArrowDown")
    for moment in ("B", "B + 1"):
        press(page, "ArrowRight")
        assert piece()["layers"]["low"]["at"] == moment
    page.keyboard.press("ArrowUp")
    press(page, "Delete")
    assert "lead" not in piece()


def test_with_no_file_a_gallery_piece_opens_and_fits_the_screen(studio):
    page = studio()
    with page.expect_response(re.compile("api/picture")) as picture:
        expect(page.locator("#title")).to_have_text("Dusk")
    assert picture.value.headers["content-type"] == "image/png" and Path("dusk.toml").is_file()
    expect(page.locator("#editor .ed")).to_be_visible()
    size = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    assert page.evaluate(size) == [1366, 768]


def test_a_stroke_on_a_new_page_is_one_edit_that_can_be_undone(studio):
    page = studio("piece.toml")
    page.click("#add")
    page.click("#models [value='upic']")
    expect(page.locator("#editor .ed")).to_be_visible()
    before, panel = Path("piece.toml").read_text(), page.locator("#editor").bounding_box()
    with edited(page):
        drag(page, panel["x"] + 90, panel["y"] + 70, 300)
    assert piece()["layers"]["upic"]["arcs"]
    expect(page.locator(".lane.faulty")).to_have_count(0)
    press(page, "Control+z")
    assert Path("piece.toml").read_text() == before
