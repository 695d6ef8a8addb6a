import ctypes
import json
import os
import signal
import time
from dataclasses import replace
from datetime import timedelta
from threading import Event

import numpy as np
import pytest
from builders import START, ais_rows, write_ais
from frozen import frozen_study

import simcore
from maritime_gui.cli import main
from simcore import Cancelled, InputError, Progress
from simcore.analysis.uncertainty import replications, workers
from simcore.analysis.uncertainty.running import estimate_of
from simcore.risk.measures import Escorts
from simcore.risk.uncertainty.settings import UncertaintySettings
from simcore.workflow.cache import StageCache
from simcore.workflow.running import workflow_for


def test_the_command(sound_folder, capsys):
    words = ["uncertainty", str(sound_folder), "--draws", "200", "--replications", "2", "--no-cache"]
    assert main([*words, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    base, code, *_ = printed["cases"]
    assert base["change_percent"] == {"p05": 0, "p50": 0, "p95": 0} and -30 < code["change_percent"]["p50"] < -10
    assert base["total_accidents_per_year"]["p05"] < 2 / 11 < base["total_accidents_per_year"]["p95"]
    assert main(words) == 0 and printed["conclusion"] in capsys.readouterr().out
    assert main([*words, "--draws", "0"]) == 2 and "draws" in capsys.readouterr().err


def test_a_month_of_ais_stands_for_a_simulated_year(tmp_path):
    starts = np.arange(0, 30 * 24, 1.5) + np.random.default_rng(1).uniform(0, 1, 480)
    rows = [
        [f"3660{n:03d}{row[0][-2:]}", *row[1:]]
        for n, hour in enumerate(starts)
        for row in ais_rows(START + timedelta(hours=hour))[::2]
    ]
    study = simcore.new_study(tmp_path / "port", write_ais(tmp_path / "ais.csv", rows)).study
    result, estimate = (
        simcore.run(study, cache=False),
        simcore.uncertainty(study, draws=100, replications=2, cache=False),
    )
    assert any("Each replication simulates 360 days" in note for note in estimate.notes)
    counted = sum(result.summary()["scenarios"].values()) * result.replay.minutes_per_year
    assert estimate.interval("base", "situations").p50 == pytest.approx(counted, rel=0.15)
    assert estimate.sources("base", "situations")["traffic"] > 0.9


def test_finished_replications_survive_an_interruption(sound_folder, monkeypatch):
    study = simcore.open_study(sound_folder)
    # A seed of its own, since the cache outlives a test run.
    study = study.with_settings(study.settings.changed(seed=time.time_ns()))
    stop, begun, replicate = Event(), [], workers.replicate

    def interrupted(workflow, cases, calibration, replication, progress):
        begun.append(replication)
        if replication == 2 and not stop.is_set():
            time.sleep(0.3)
            stop.set()
        return replicate(workflow, cases, calibration, replication, progress)

    monkeypatch.setattr(workers, "replicate", interrupted)
    options = {"draws": 50, "replications": 4, "threads": 1}
    with pytest.raises(Cancelled):
        simcore.uncertainty(study, ["code"], progress=Progress(cancel=stop), **options)
    begun.clear()
    resumed = simcore.uncertainty(study, ["code"], **options)
    assert begun == [2, 3]
    assert (resumed.draws("code") == simcore.uncertainty(study, ["code"], cache=False, **options).draws("code")).all()


not_under_wine = pytest.mark.skipif(
    os.name == "nt" and hasattr(ctypes.windll.ntdll, "wine_get_version"),
    reason="Dask waits for ever for the coarse ticks of Windows' clock, which Wine's lacks",
)


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as own:
        yield own


@not_under_wine
def test_a_cluster_gives_identical_numbers_though_a_worker_is_killed_midway(strait_folder, cluster, tmp_path):
    study = simcore.save_study(simcore.open_study(strait_folder), tmp_path / "copy")
    options, killed = {"draws": 100, "replications": 6, "cache": False, "days": 8}, []
    local = simcore.uncertainty(study, **options)

    def kill_once(fraction, message):
        if message.startswith("On the cluster") and not killed:
            # The workers must do without the study's folder.
            (tmp_path / "copy").rename(tmp_path / "moved")
            killed.append(None)
        busy = [worker for worker in cluster.scheduler.workers.values() if worker.processing]
        if len(killed) == 1 and "0 of 6" not in message and busy:
            killed.append(cluster.workers[busy[0].name].pid)
            os.kill(killed[-1], getattr(signal, "SIGKILL", signal.SIGTERM))
        if message.startswith("On the cluster: 6") and (tmp_path / "moved").exists():
            (tmp_path / "moved").rename(tmp_path / "copy")

    remote = simcore.uncertainty(study, scheduler=cluster.scheduler_address, progress=Progress(kill_once), **options)
    assert len(killed) == 2 and remote.summary() == local.summary()
    assert (remote.draws("nothing") == local.draws("nothing")).all()


@not_under_wine
def test_a_scheduler_that_is_gone_is_named(sound_folder, monkeypatch):
    from distributed import LocalCluster

    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as closed:
        address = closed.scheduler_address
    monkeypatch.setattr(workers, "_CONNECT_S", 0.3)
    with pytest.raises(InputError, match=f"{address}: no dask scheduler answers"):
        simcore.uncertainty(sound_folder, ["code"], replications=2, scheduler=address, cache=False)


def test_a_terminal_that_has_no_call_in_a_replication_is_no_mistake(strait_folder, monkeypatch):
    monkeypatch.setattr(
        replications, "_with_drawn_calls", lambda s, _: s.changed(calls_per_year=900 * (s.name != "Rare"))
    )
    study = simcore.open_study(strait_folder)
    crude = study.settings.streams[0]
    rare = crude.changed(name="Rare", terminal="Jetty", calls_per_year=200, evenly=True)
    escorts = Escorts(name="Jetty escorts", vessels={"terminal": "Jetty"})
    settings = study.settings.changed(streams=(crude, rare), measures=(*study.settings.measures, escorts))
    estimate = simcore.uncertainty(
        study.with_settings(settings.changed_at("period.days", 8)), ["base"], draws=20, replications=2, cache=False
    )
    assert estimate.replications == 2 and estimate.interval("base").p05 > 0


@not_under_wine
def test_the_files_are_sent_once_and_again_only_if_the_last_worker_is_lost(sound_folder, monkeypatch):
    from distributed import Client, LocalCluster

    sent, scatter, killed = [], Client.scatter, []
    monkeypatch.setattr(Client, "scatter", lambda *a, **k: sent.append(None) or scatter(*a, **k))
    options = {"replications": 3, "draws": 20, "cache": False}
    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as own:

        def kill_once(fraction, message):
            if message.startswith("On the cluster") and not killed:
                assert len(sent) == 1
                killed.append(own.workers[0].pid)
                os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

        progress = Progress(kill_once)
        remote = simcore.uncertainty(
            sound_folder, ["code"], scheduler=own.scheduler_address, progress=progress, **options
        )
    assert len(sent) == 2 and remote.summary() == simcore.uncertainty(sound_folder, ["code"], **options).summary()


def test_the_intervals_follow_a_change_of_seabed(tmp_path):
    mapped = workflow_for(frozen_study("oil", tmp_path / "s", 2), cache=False)
    settings = mapped.study.settings.changed(uncertainty=UncertaintySettings(draws=100, replications=0))
    bare = settings.changed_at("files.seabed", "")

    def median(workflow):
        return estimate_of(workflow, [settings.base]).interval(settings.base.name).p50

    with_seabed = median(mapped.for_settings(settings))
    afresh = median(replace(mapped.for_settings(bare), cache=StageCache()))
    assert median(mapped.for_settings(bare)) == afresh != with_seabed
