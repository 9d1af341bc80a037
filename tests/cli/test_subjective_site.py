"""The site of a study, in Chromium. All votes here are simulated."""

import csv
import io
import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from pathlib import Path

import pytest
from browser import chromium, console_errors
from studies import read_key, read_published, write_pair_list

pillow = pytest.importorskip("PIL.Image")
webdriver = pytest.importorskip("selenium.webdriver")
waiting = pytest.importorskip("selenium.webdriver.support.wait")
PIXEL_RATIO = 1.5


class Observer:
    def __init__(self, driver):
        self.driver = driver

    def __getitem__(self, element_id):
        return self.driver.find_element("id", element_id)

    def until(self, condition):
        return waiting.WebDriverWait(self.driver, 30, 0.02).until(lambda _: condition())

    def pictures(self):
        script = "return [...document.images].map((image) => image.src.split('/').pop())"
        return self.until(lambda: self.driver.execute_script(script))

    def box(self, selector):
        script = "return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()"
        return self.driver.execute_script(script, selector)

    def press(self, device, *points):
        """Presses at the first point, drags through the others, and lets go."""
        send = self.driver.execute_cdp_cmd
        for step, (x, y) in [(0, points[0]), *((1, p) for p in points[1:]), (2, points[-1])]:
            if device == "touch":
                kind = ("touchStart", "touchMove", "touchEnd")[step]
                fingers = [] if step == 2 else [{"x": x, "y": y}]
                send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
            else:
                kind = ("mousePressed", "mouseMoved", "mouseReleased")[step]
                event = {"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1}
                send("Input.dispatchMouseEvent", event)

    def mark(self, side, score, device):
        if device == "keyboard":
            keys = webdriver.Keys
            self[f"{side}-scale"].send_keys(keys.HOME + keys.PAGE_UP * (score // 10))
        else:
            box = self.box(f"#{side}-scale")
            self.press(device, (box["x"] + 50, box["bottom"] - box["height"] * score / 100))


@pytest.fixture(scope="module")
def observer():
    with chromium(f"--force-device-scale-factor={PIXEL_RATIO}") as driver:
        yield Observer(driver)


def open_study(workflow, observer, *material):
    options = ["--out", "study", "--set", "metrics=psnr_y"]
    workflow("subjective", "prepare", write_pair_list(*material), *options)
    observer.driver.get(Path("study/site/index.html").resolve().as_uri())


def test_vote_reload_save_and_analyse(workflow, observer):
    open_study(workflow, observer, 2, 2)
    key, published = read_key(), read_published()
    marks = {pair["reference_file"]: 90 for pair in key["pairs"]}
    marks |= {pair["decoded_file"]: 70 - 20 * index for index, pair in enumerate(key["pairs"])}
    contents = {
        n: p["content"] for p in published["training"] + published["pairs"] for n in p["pictures"]
    }
    practice = len(published["training"])
    downloads = {"behavior": "allow", "downloadPath": str(Path("votes").resolve())}
    observer.driver.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)

    observer["start"].click()
    seen = []
    for position in range(practice + 4):
        if position == practice:
            observer["begin"].click()
        device = ("mouse", "touch", "keyboard")[position % 3]
        left, right = observer.pictures()
        seen.append(contents[left])
        observer.mark("left", marks.get(left, 50), device)
        if position == practice + 2:
            observer.driver.refresh()
            assert observer.pictures() == [left, right]
            assert observer["progress"].text == "Pair 3 of 4"
        assert not observer["next"].is_enabled()
        observer.mark("right", marks.get(right, 50), device)
        if device == "keyboard":
            observer["right-scale"].send_keys(webdriver.Keys.ENTER)
        else:
            observer["next"].click()
    assert all(first != second for first, second in pairwise(seen))

    assert observer["code"].text == ""
    observer["save"].click()
    (saved,) = observer.until(lambda: list(Path().glob("votes/simulated-votes-*.json")))
    votes = json.loads(observer.until(saved.read_text))
    assert set(votes) == {"format", "study", "observer", "simulated", "completion_code", "votes"}
    assert observer["code"].text == votes["completion_code"] != ""
    assert console_errors(observer.driver) == []
    assert "simulated" in workflow("subjective", "analyze", "study", saved).out
    rows = csv.DictReader(Path("study/analysis/scores.csv").read_text().splitlines())
    assert [float(row["dmos"]) for row in rows] == pytest.approx([20, 40, 60, 80], abs=0.5)

    observer["restart"].click()
    observer.driver.switch_to.alert.accept()
    assert observer["start"].is_displayed()
    assert observer.driver.execute_script("return session.state.observer") != votes["observer"]


def test_both_panes_show_the_same_crop_pixel_for_pixel(workflow, observer):
    open_study(workflow, observer, 2, 2, (900, 300))
    handler = partial(SimpleHTTPRequestHandler, directory="study/site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        observer.driver.get(f"http://127.0.0.1:{server.server_port}/")
        observer["start"].click()
        names = observer.pictures()
        server.shutdown()

    def crops():
        screen = pillow.open(io.BytesIO(observer.driver.get_screenshot_as_png())).convert("RGB")
        assert screen.getpixel((2, screen.height // 2)) == (128, 128, 128)
        found = []
        for side, name in zip(("left", "right"), names, strict=True):
            pane, image = observer.box(f"#{side}-pane"), observer.box(f"#{side}-pane img")
            x, top = round(pane["x"] * PIXEL_RATIO) + 2, round(image["y"] * PIXEL_RATIO)
            column = x - round(image["x"] * PIXEL_RATIO)
            expected = pillow.open(f"study/site/pictures/{name}").crop(
                (column, 0, column + 400, 300)
            )
            assert screen.crop((x, top, x + 400, top + 300)).tobytes() == expected.tobytes()
            found.append(column)
        assert found[0] == found[1]
        return found[0]

    start = crops()
    pane = observer.box("#right-pane")
    observer.press("touch", (pane["x"] + 99, 300), (pane["x"] + 129, 300))
    assert crops() == start - 30 * PIXEL_RATIO
    observer["left-pane"].send_keys(webdriver.Keys.RIGHT)
    assert crops() == start + 10 * PIXEL_RATIO


def test_observers_get_their_own_orders_and_sides_with_no_content_twice(workflow, observer):
    open_study(workflow, observer, 2, 2)
    script = """
        const pairs = (text) => [...text].map((content, id) => ({id, content, pictures: [0, 1]}));
        const study = {training: pairs("bab"), pairs: pairs(arguments[0])};
        return Array.from({length: 200}, () => Session.freshState(study).presentations.slice(3)
            .map((shown) => [shown.pair, shown.pictures[0]]));"""
    for contents in ("aaaaabbcc", "aaaabbbb", "aaabbbccd"):
        sessions = observer.driver.execute_script(script, contents)
        for session in sessions:
            order = [pair for pair, _ in session]
            assert sorted(order) == list(range(len(contents)))
            assert all(a != b for a, b in pairwise(["b", *(contents[pair] for pair in order)]))
        assert len({tuple(pair for pair, _ in session) for session in sessions}) > 100
        assert 55 < sum(dict(session)[0] for session in sessions) < 145


def test_a_reload_loses_nothing_where_storage_is_blocked(workflow, observer):
    block = {"source": "Object.defineProperty(window, 'localStorage', {get() { throw Error() }})"}
    script = observer.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", block)
    open_study(workflow, observer, 2, 2)
    observer["start"].click()
    shown = observer.pictures()
    observer.mark("left", 30, "keyboard")
    observer.driver.refresh()
    observer.driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", script)
    assert observer.pictures() == shown
    assert observer["left-scale"].get_attribute("aria-valuenow") == "30"
    assert observer["unsaved"].is_displayed()
