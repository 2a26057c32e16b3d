import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pyloudnorm
import pytest
import soundfile
from measure import peak_frequency, rms

import xencs as x
from xencs.batch.pool import Worker
from xencs.take.saving import WRITERS

NASTY = "</pre><script>window.hacked = 1</script> {{ 7*7 }} ../"
ENDLESS = "opcode Endless, 0, 0\n Endless\nendop\n"


def manifest(folder="out"):
    return {
        take["name"]: take
        for take in json.loads(Path(folder, "manifest.json").read_text())["takes"]
    }


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


@pytest.fixture(autouse=True)
def pieces(in_scratch_folder):
    Path("a.scl").write_text("a\n2\n3/2\n2/1\n")
    Path("a.toml").write_text(
        f"title = {json.dumps(NASTY)}\n"
        '[layers.tune]\nmodel = "scale melody"\nscale = "a.scl"\nduration = 1\nreverb = 0\n'
    )
    x.render(x.Analogique(screens=2, seed=9), "b.toml")


def test_takes_are_measured_and_skipped_by_content(xencs):
    def counts():
        report = xencs("batch a.toml b.toml --seeds 1:2 --out-dir out --json").json
        return report["rendered"], report["skipped"]

    assert counts() == (4, 0)
    take, (audio, sr) = manifest()["b-2"], soundfile.read("out/b-2.wav")
    assert take["loudness"] == pytest.approx(
        pyloudnorm.Meter(sr).integrated_loudness(audio), abs=0.2
    )
    assert (take["seed"], take["duration"], take["recipe"]["screens"]) == (2, 1, 2)
    assert take["peak"] == pytest.approx(abs(audio).max(), abs=1e-5)
    xencs("render b.toml --seed 2 -o alone.wav")
    assert Path("alone.wav").read_bytes() == Path("out/b-2.wav").read_bytes()
    os.utime("a.scl", (0, 0))
    assert counts() == (0, 4)
    Path("a.scl").write_text("a\n2\n4/3\n2/1\n")
    Path("out/b-1.wav").write_bytes(b"cut")
    assert counts() == (3, 1)


def test_sweeps_shards_and_checks(xencs):
    line = "batch a.toml --seeds 1,2 --set tune.tempo=60,90 --set gain=-3,0"
    assert xencs(f"{line} --out-dir whole").status == 0
    assert len({take["hash"] for take in manifest("whole").values()}) > 4
    for shard in "123":
        assert (
            xencs(f"{line} --shard {shard}/3 --out-dir {shard} --check whole/manifest.json").status
            == 0
        )
    assert manifest("1") | manifest("2") | manifest("3") == manifest("whole")
    Path("a.scl").write_text("a\n1\n4/3\n")
    changed = xencs(f"{line} --seeds 1 --out-dir whole --check whole/manifest.json")
    assert changed.status == 1
    assert "a-60-minus3-1 has changed" in changed.err and "a-90-0-2 is gone" in changed.err
    assert xencs(f"{line} --seeds 1 --out-dir whole --check whole/manifest.json").status == 1
    levels = xencs("batch b.toml --set gain=-100,30 --out-dir out --check 1/manifest.json")
    assert levels.status == 1 and "is silent" in levels.err and "is clipped" in levels.err


def test_failures_hangs_and_crashes_cost_only_their_own_takes(xencs, monkeypatch):
    def patient_with_the_others(worker, job, folder, timeout):
        """However busy the machine is, only the take that hangs runs out of time."""
        return make(worker, job, folder, timeout if job.name == "hangs-1" else 3600)

    make = Worker.make
    monkeypatch.setattr(Worker, "make", patient_with_the_others)
    for name, code in (
        ("hangs", "while 1 == 1 do\n od"),
        ("crashes", "Endless"),
        ("fails", "out nonsense"),
    ):
        x.render(
            x.Instrument(f"{ENDLESS}instr 1\n {code}\nendin\n", duration=0.1, seed=1),
            f"{name}.toml",
        )
    Path("typo.toml").write_text("[layers.a]\nmodle = 1")
    files = "hangs.toml crashes.toml fails.toml typo.toml b.toml"
    outcome = xencs(f"batch {files} --timeout 2 --jobs 2 --out-dir out")
    takes = manifest()
    assert outcome.status == 1 and takes["b-9"]["status"] == "ok"
    for name, words in (
        ("hangs-1", "stopped after 2 s"),
        ("crashes-1", "crashed"),
        ("fails-1", "nonsense"),
    ):
        assert words in takes[name]["error"] and words in outcome.err
    assert "typo.toml" in takes["typo"]["error"]


def test_a_killed_batch_resumes_to_the_same_files(xencs):
    line = "batch a.toml b.toml --seeds 1:8 --jobs 2 --json --out-dir"
    xencs(line, "unbroken")
    with subprocess.Popen([sys.executable, "-m", "xencs", *line.split(), "killed"]) as process:
        while len(list(Path("killed").glob("*.wav"))) < 3:
            assert process.poll() is None
            time.sleep(0.005)
        process.send_signal(signal.SIGKILL)
    assert 0 < xencs(line, "killed").json["skipped"] < 16
    assert contents("killed") == contents("unbroken")


def test_a_cluster_gives_the_same_takes(xencs):
    xencs("sieve rhythm --duration 0.3 --reverb 0 -o sounds/N.wav")
    xencs("tartyp --sounds sounds --catalogue --stretch 0.1 -o c.toml")
    xencs("analogique --screens 1 -o d.csd")
    Path("d.csd").write_text("; edited\n" + Path("d.csd").read_text())
    Path("far").mkdir()
    script = (
        "from distributed import LocalCluster\n"
        "with LocalCluster(n_workers=2, threads_per_worker=1, host='127.0.0.1',"
        " dashboard_address='127.0.0.1:0') as cluster:\n"
        "    print(cluster.scheduler_address, flush=True); input()"
    )
    line = "batch a.toml b.toml c.toml d.csd --seeds 1:2 --json --out-dir"
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd="far", stdin=-1, stdout=-1, text=True
    ) as far:
        try:
            address = far.stdout.readline().strip()
            assert xencs(line, "there", "--scheduler", address).json["rendered"] == 7
        finally:
            far.communicate("\n", timeout=60)
    xencs(line, "here")
    assert contents("there") == contents("here")


def test_the_page_works_alone_in_a_browser(xencs, program):
    from playwright.sync_api import sync_playwright

    xencs("batch a.toml b.toml --out-dir out")
    shutil.copy("out/index.html", "alone.html")
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=program("chromium")).new_page()
        asked = []
        page.on("request", lambda request: asked.append(request.url.partition(":")[0]))
        page.goto(Path("alone.html").absolute().as_uri())
        assert page.inner_text(".title") == NASTY and page.evaluate("window.hacked") is None
        assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [480, 480]
        page.click("img >> nth=1")
        page.wait_for_function("document.querySelectorAll('audio')[1].currentTime > 0.6")
        page.click("summary")
        with page.expect_download() as saved:
            page.click("button")
        assert Path(saved.value.path()).read_text() == Path("out/a-1.csd").read_text()
        page.fill("input", "b-9")
        assert page.locator("article:visible").count() == 1
        assert set(asked) <= {"file", "data", "blob"} and asked.count("file") == 1


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("b.toml --seeds 9:1", "reversed"),
        ("b.toml --seeds 1:9999999", "past the limit"),
        ("b.toml --shard 5/4", "at most 4"),
        ("b.toml --set screns=1", 'did you mean "screens"'),
        ("b.toml --check a.toml", "not the manifest"),
        ("lost.toml", "lost.toml"),
    ],
)
def test_bad_input(refused, line, words):
    assert words in refused(f"batch {line}")


def test_a_preview_keeps_pitch_and_level(xencs):
    orc = "instr 1\n out poscil:a(0.5, 5000)\nendin\n"
    x.render(x.Instrument(orc, duration=1, pace=1, tail=0, seed=1), "c.toml")
    assert xencs("batch c.toml --set sr=32000,44100 --out-dir out").status == 0
    for rate in (32000, 44100):
        audio, sr = soundfile.read(f"out/.takes/c-{rate}-1.preview.mp3")
        assert peak_frequency(audio, sr) == pytest.approx(5000, rel=1e-3)
        assert rms(audio[3000:-3000]) == pytest.approx(0.5 / 2**0.5, rel=0.1)


def test_a_manifest_of_the_first_release_still_checks(xencs):
    """Its takes have instruments that were tuned since, so their samples differ."""
    root = Path(__file__).parents[2]
    line = f"batch rondo.toml --out-dir out --check {root}/tests/fixtures/manifest.json"
    text = (root / "renders" / "rondo.toml").read_text()
    Path("rondo.toml").write_text(text)
    assert xencs(f"{line} --json").json["checked"] == 1
    Path("rondo.toml").write_text(f"gain = -0.1\n{text}")
    assert "has changed" in xencs(line).err


def test_a_sweep_that_may_be_a_decimal_is_pointed_out(xencs):
    Path("a.toml").write_text('model = "knet"\nduration = 0.5\n')
    assert "write 92.5" in xencs("batch a.toml --set tempo=92,5 --out-dir out").err


def test_a_batch_writes_every_format_that_a_take_does(xencs):
    x.render(x.Knet(duration=1, seed=1), "k.toml")
    assert xencs("batch k.toml --out-dir out --formats", ",".join(WRITERS)).status == 0
    assert set(manifest()["k-1"]["files"]) == {f"k-1{ending}" for ending in WRITERS}
    assert set(x.Knet().formats()) == set(WRITERS)
    assert Path("out/k-1.pdf").read_bytes().startswith(b"%PDF")


def test_a_batch_whose_last_worker_dies_says_so_and_ends(xencs, monkeypatch):
    monkeypatch.setattr("xencs.batch.pool._RESTART", 1)
    script = (
        "import time\nfrom distributed import LocalCluster\n"
        "with LocalCluster(n_workers=1, threads_per_worker=1, host='127.0.0.1',"
        " dashboard_address='127.0.0.1:0') as cluster:\n"
        "    print(cluster.scheduler_address, flush=True)\n"
        "    while not cluster.scheduler.tasks: time.sleep(0.01)\n"
        "    cluster.scale(0); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=-1, stdout=-1, stderr=-3, text=True
    ) as far:
        try:
            told = xencs(
                "batch a.toml --seeds 1:9 --out-dir out --scheduler", far.stdout.readline().strip()
            )
        finally:
            far.communicate("\n", timeout=60)
    assert told.status == 1 and "has no workers left" in told.err
    assert len(manifest()) == 9 and manifest()["a-9"]["status"] == "failed"
