"""The SVG and the JSON, and the pictures in docs/."""

import itertools
import re
from xml.etree import ElementTree

import pytest

from harness import ROOT, output_of

SVG = "{http://www.w3.org/2000/svg}"
INHERITANCE = ["a=inherit", "low:F10:@0 +a +b w20 -a -b", "high:F30:@5 +a w1 -a"]


def texts_in(picture):
    return ["".join(text.itertext()) for text in ElementTree.parse(picture).iter(f"{SVG}text")]


@pytest.mark.quick
def test_the_json_keeps_the_rules_of_the_trace_event_format(script):
    traced = script(*INHERITANCE)
    assert (traced.json["otherData"]["format"], traced.json["otherData"]["version"]) == ("tharsis-trace", 1)
    assert {item["ph"] for item in traced.items} == set("MXCsfi")
    assert all({"name", "ts", "pid", "tid"} <= item.keys() for item in traced.items)
    for track in traced.tracks:
        assert all(earlier[2] <= later[1] for earlier, later in itertools.pairwise(sorted(
            traced.slices(track), key=lambda piece: piece[1])))
    numbers = [item["args"]["event"] for item in traced.items if item["cat"] == "event"]
    assert numbers == list(range(1, len(numbers) + 1))


def test_the_json_has_priorities_and_arrows_from_waker_to_woken(script):
    traced = script(*INHERITANCE)
    assert [item["args"]["effective"] for item in traced.items if item["name"] == "priority of low"] == [10, 30, 10]
    ends = [item for item in traced.items if item["ph"] in "sf"]
    arrows = {(start["tid"], end["tid"], start["ts"]) for start, end in zip(ends[::2], ends[1::2])
              if start["id"] == end["id"]}
    [woken_at] = [end for name, _, end in traced.slices("high") if name == "waits for a"]
    assert (traced.tracks["low"], traced.tracks["high"], woken_at / 1000) in arrows


def test_one_thread_runs_at_a_time(script):
    traced = script(*(f"t{number}:O0:+a w3 -a w3" for number in range(4)))
    runs = sorted(piece for track in traced.tracks for piece in traced.slices(track) if piece[0] == "running")
    assert len(runs) > 15 and all(earlier[2] == later[1] for earlier, later in itertools.pairwise(runs))


@pytest.mark.quick
def test_a_hostile_name_stays_text(script, tmp_path):
    names = ["</script>", "\"'&<b>\\", "]]><!--", "\033[2J\n\x01"]
    shown = [*names[:3], r"\x1b[2J\n\x01"]
    traced = script(*(f"{name}:F10:w1" for name in names), options=["-o", tmp_path / "run.svg"])
    assert set(shown) <= set(texts_in(tmp_path / "run.svg")) and set(shown) <= traced.tracks.keys()
    assert set(shown) <= traced.table("Threads").keys() and "\033" not in traced.text


def test_the_svg_does_not_grow_with_the_trace(trace, source, tmp_path):
    picture = tmp_path / "run.svg"
    output_of("trace", "-o", picture, source("""
        #include <pthread.h>
        #include <unistd.h>
        static pthread_mutex_t lock;
        int main(void) {
            for (int i = 0; i < 3000; i++)
                pthread_mutex_lock(&lock), usleep(i % 50), pthread_mutex_unlock(&lock);
        }
        """))
    assert "main" in texts_in(picture) and picture.stat().st_size < 100_000


def substance(picture):
    """Its words without their figures; the figures; and its bars, without the slivers that tuning moves about."""
    texts = " ".join(texts_in(picture))
    bars = [bar for bar in ElementTree.parse(picture).iter(f"{SVG}rect")
            if float(bar.get("width")) > 15 and bar.get("fill") != "#fff"]
    return (re.sub(r"\d[\d.]*", "#", texts), [float(figure) for figure in re.findall(r"\d+(?:\.\d+)?", texts)],
            [(bar.get("fill"), bar.get("y")) for bar in bars],
            [float(bar.get(side, 0)) for bar in bars for side in ("x", "width")])


@pytest.mark.parametrize("name, protocol", [("inversion", "none"), ("inheritance", "inherit"), ("ceiling", "ceiling")])
def test_the_pictures_in_the_docs_are_up_to_date(tmp_path, name, protocol):
    """If this fails, `make pictures` draws them again."""
    output_of("trace", "priority_inversion", "-o", tmp_path / "now.svg", "--", protocol)
    words, figures, bars, sizes = substance(ROOT / f"docs/priority_{name}.svg")
    assert substance(tmp_path / "now.svg") == (words, pytest.approx(figures, rel=0.05), bars,
                                               pytest.approx(sizes, abs=12))
