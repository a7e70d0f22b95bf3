"""The HTML page, in a real browser."""

import re

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.by import By

from harness import ROOT, output_of

# Counts the canvas's drawing calls, and keeps its texts, for one frame.
WATCH_A_FRAME = """
    const context = timeline.pen.context, seen = {calls: 0, texts: []};
    for (const name of ["fillRect", "fillText", "fill"]) {
        context[name] = (...values) => {
            seen.calls++;
            if (name === "fillText") seen.texts.push(values[0]);
            CanvasRenderingContext2D.prototype[name].apply(context, values);
        };
    }
    timeline.draw();
    return seen;
"""


class Page:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def frame(self):
        return self.browser.execute_script(WATCH_A_FRAME)

    def range(self):
        """The times at the edges, in milliseconds, once the page has drawn what it was asked to."""
        self.browser.execute_async_script("requestAnimationFrame(arguments[0])")
        return [float(time) for time in re.findall(r"([\d.]+) ms", self.find("#range").text)]

    def chosen(self):
        """The number, time, text and place of the chosen event."""
        return [cell.get_attribute("textContent")
                for cell in self.browser.find_elements(By.CSS_SELECTOR, "#events [aria-current] td")]

    def point_at(self, name, milliseconds):
        """Moves the mouse to a moment in a thread's bar."""
        x, y = self.browser.execute_script("""
            const row = trace.threads.findIndex((thread) => thread.name === arguments[0]);
            return [timeline.xOf(arguments[1] * 1e6) - timeline.width / 2,
                    timeline.barTop(row) + 10 - timeline.height / 2];""", name, milliseconds)
        return ActionChains(self.browser).move_to_element_with_offset(self.find("#canvas"), round(x), round(y))


@pytest.fixture
def show(chromium, tmp_path):
    """Traces a program and opens its page. Any error in the page, or attempt to load something, fails the test."""

    def open_page(*words):
        file = tmp_path / "run.html"
        output_of("trace", "-o", file, *words)
        chromium.get(file.as_uri())
        return Page(chromium)

    yield open_page
    assert chromium.get_log("browser") == []


@pytest.fixture
def inversion(show):
    return show("priority_inversion", "--", "none")


def test_the_page_is_one_file_with_a_version(inversion, tmp_path):
    assert not re.search(r"https?:|\b(src|href)=|url\(|@import", (tmp_path / "run.html").read_text())
    assert inversion.find("html").get_attribute("data-format-version") == "1"
    assert {"high", "medium", "low", "waits for resource", "holds resource"} <= set(inversion.frame()["texts"])
    assert "medium (priority 20) ran instead of low" in inversion.find("#findings").text
    assert "turnaround" in inversion.find("#tables").text


@pytest.mark.quick
def test_the_keyboard_zooms_and_pans(inversion):
    _, end = inversion.range()
    inversion.press("+", "+")
    left, right = inversion.range()
    assert 0 < left < right < end and right - left < end / 2
    inversion.press(Keys.ARROW_RIGHT)
    moved = inversion.range()
    assert moved[0] > left and moved[1] - moved[0] == pytest.approx(right - left, abs=0.01)
    inversion.press(*[Keys.ARROW_LEFT] * 20)
    assert inversion.range()[0] == 0
    inversion.press(*"+" * 60)
    assert inversion.frame()["calls"] < 500
    inversion.press("0")
    assert inversion.range() == [0, end]


def test_the_keyboard_reaches_every_event_with_its_number_and_its_line(inversion):
    inversion.press("n", "n", "n", "n", "p")
    assert inversion.chosen()[0] == "3"
    inversion.press("f")
    number, _, text, _ = inversion.chosen()
    assert text == "medium runs"
    inversion.press("p")
    _, _, text, place = inversion.chosen()
    assert text == "high waits for resource"
    name, line = place.split(":")
    code = (ROOT / "apps/realtime" / name).read_text().splitlines()[int(line) - 1].strip()
    assert "pthread_mutex_lock" in code and inversion.find("#source code").text == code
    assert text in inversion.find("#announcement").get_attribute("textContent")
    inversion.press("N")
    assert inversion.chosen()[2] == "high is woken by low"
    inversion.press(Keys.ARROW_DOWN, Keys.ARROW_DOWN)
    assert inversion.chosen()[2].startswith("low ")
    inversion.press(Keys.END, "g", number, Keys.ENTER, "n")
    assert int(inversion.chosen()[0]) == int(number) + 1


def test_the_mouse_explains_chooses_zooms_and_pans(inversion):
    inversion.point_at("high", 40).perform()
    assert inversion.find("#tooltip").text.startswith("high: waits for resource\n50")
    inversion.point_at("medium", 51).click().perform()
    assert inversion.chosen()[2] == "medium ends"
    ActionChains(inversion.browser).scroll_from_origin(ScrollOrigin.from_element(inversion.find("#canvas")), 0,
                                                       -400).perform()
    left, right = inversion.range()
    assert 10 < left < right < 60
    ActionChains(inversion.browser).drag_and_drop_by_offset(inversion.find("#canvas"), 200, 0).perform()
    assert inversion.range()[0] < left - 1


def test_the_effective_priority_and_the_arrows_are_drawn(show):
    page = show("priority_inversion", "--", "inherit")
    with_arrows = page.frame()
    assert {"raised to 30", "priority 10"} <= set(with_arrows["texts"])
    page.press("w")
    # Three threads are started, the mutex is handed over once, and main is woken from three joins.
    assert with_arrows["calls"] - page.frame()["calls"] == 2 * 7


def test_the_states_differ_in_shape_as_well_as_in_colour(inversion):
    shapes = inversion.browser.execute_script("""
        return [...document.querySelectorAll("#legend canvas")].map((canvas) => {
            const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
            const isInk = (at) => data[at + 3] > 128 && Math.abs(data[at] + data[at + 1] + data[at + 2] - 765) > 120;
            return Array.from({length: data.length / 4}, (_, pixel) => +isInk(4 * pixel)).join("");
        });""")
    assert len(set(shapes)) == len(shapes) == 7


def test_idle_time_is_folded_and_can_be_unfolded(show, script_image):
    page = show(script_image, "--", "worker:F10:w5 s2000 w5")
    assert "2 s" in page.frame()["texts"]
    before = page.browser.execute_script("return timeline.xOf(5e6) - timeline.margin")
    page.press("i")
    assert page.browser.execute_script("return timeline.xOf(5e6) - timeline.margin") < before / 50


def test_a_hostile_name_stays_text(show, script_image):
    names = ["</script><b>x", "\"'&amp;$data", "<!--<script>", "<img src=x>"]
    page = show(script_image, "--", f"{names[0]}:F10:@0 +a w9 -a", f"{names[1]}:F20:@3 w9", f"{names[2]}:F30:@2 +a -a",
                f"{names[3]}:F5:w1")
    page.press("f")
    assert set(names) <= set(page.frame()["texts"])
    assert all(name in page.find("#tables").text for name in names) and names[0] in page.browser.title
    assert all(name in page.find("#findings").text for name in names[:3])
    assert page.browser.find_elements(By.CSS_SELECTOR, "b, img") == []


def test_the_last_of_hundreds_of_threads_can_be_reached(show, script_image):
    page = show(script_image, "--", *(f"t{number}:F10:w0.1" for number in range(400)))
    assert "t399" not in page.frame()["texts"]
    page.press(*[Keys.ARROW_DOWN] * 401)
    assert "t399" in page.frame()["texts"] and page.frame()["calls"] < 3000


def test_the_work_for_a_frame_is_bounded_with_100_000_events(show):
    page = show(ROOT / "tests/bench/trace_load.c", "--", "100000")
    assert int(re.search(r"([\d,]+) events", page.find("h1").text)[1].replace(",", "")) >= 100_000
    for _ in range(8):
        assert 100 < page.frame()["calls"] < 30_000
        page.press("+", "+")
    page.press(Keys.END)
    assert int(page.chosen()[0]) >= 100_000


LATE = ["task:F10:@0 w1 @20 w1 @40 w9 @60 w1 @80 w1 @100", "hog:F20:@39 w14", "filler:F1:w60"]


def test_going_to_a_miss_shows_its_whole_job_and_says_why(show, script_image):
    page = show(script_image, "--", *LATE)
    for key in "fx":
        page.press("0", key)
        left, right = page.range()
        assert 30 < left < 42 and 64 < right < 75
    assert re.match(r"task, job 3: late.* hog \(13\.0 ms\)", page.find("#job").text)
    assert page.chosen()[2].startswith("task ")
    page.point_at("task", 50).perform()
    assert "job 3: late" in page.find("#tooltip").text
    assert "missed deadline" in page.find("#legend").text and "Not judged for deadlines" in page.find("#findings").text


def test_the_cpu_has_a_row_that_says_who_runs(inversion):
    texts = inversion.frame()["texts"]
    assert "CPU" in texts and texts.count("medium") >= 2


def test_the_ruler_measures_between_two_points_or_two_events(show, script_image):
    page = show(script_image, "--", *LATE)
    page.point_at("hog", 41.1).key_down(Keys.SHIFT).click_and_hold().perform()
    page.point_at("hog", 55.2).release().key_up(Keys.SHIFT).perform()
    assert page.find("#measured").text.startswith("14 ms from 41.0") and "14 ms" in page.frame()["texts"]
    page.press(Keys.ESCAPE, Keys.HOME, "m", Keys.END, "m")
    assert page.find("#measured").text.startswith("102 ms from 0.0")


def test_the_filter_keeps_some_threads_and_the_search_finds_events(inversion):
    inversion.press("t", "hig, LOW", Keys.ENTER)
    assert inversion.find("#filtered").text == "2 of 4" and "FIFO 20" not in inversion.frame()["texts"]
    inversion.press("/", "unlocks res", Keys.ENTER)
    assert inversion.chosen()[2] == "low unlocks resource" and inversion.find("#found").text == "1 of 2"
    inversion.press(Keys.ENTER)
    assert inversion.chosen()[2] == "high unlocks resource"


def test_thirty_threads_fit_a_laptops_screen(show, script_image, chromium):
    chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                             {"width": 1366, "height": 660, "deviceScaleFactor": 1, "mobile": False})
    try:
        page = show(script_image, "--", *(f"t{number}:F{number + 1}:@0 +a w0.1 -a @10 @20" for number in range(29)))
        bottom = "return timeline.box.getBoundingClientRect().top + timeline.tops.at(-1)"
        assert chromium.execute_script(bottom) <= 660 and {"main", "t0", "t28"} <= set(page.frame()["texts"])
        page.press("c")
        assert "t0" not in page.frame()["texts"]
    finally:
        chromium.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_arrows_thin_out_instead_of_merging(show, script_image):
    page = show(script_image, "--", "seats=0", "taker:F20:" + "P " * 600 + "w0", "giver:F10:" + "w0.05 V " * 600 + "w0")
    with_arrows = page.frame()["calls"]
    page.press("w")
    assert 10 < (with_arrows - page.frame()["calls"]) / 2 < 40


def test_the_page_of_an_analysis_has_its_report_and_plots_responses_against_bounds(chromium, tmp_path):
    output_of("analyse", "--steps", "-o", tmp_path / "run.html", ROOT / "apps/realtime/tasks.toml")
    chromium.get((tmp_path / "run.html").as_uri())
    page = Page(chromium)
    assert "Schedulable" in page.find("#notes").text and "ceil(27/30) x 6 = 27" in page.find("#analysis").text
    assert page.find("#plots figcaption").text == "control bound 3 ms, deadline 4 ms"
    page.find("#plots figure:nth-child(4) canvas").click()
    assert page.find("#job").text == "logger, job 1: response 27 ms" and chromium.get_log("browser") == []
