"""Saving a search and going on with it, also from the files of earlier releases."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import trainplan
from builders import make_case, refusal
from random_cases import random_case
from trainplan.solver import checkpoint

QUICK = {"iterations": 30_000}
# Release 0.1.0 wrote these, with 20,000 iterations and seed 3, and was killed at 60%.
FORMAT_1 = Path(__file__).parents[1] / "data" / "checkpoints-format-1"


def killed_at(share, case, **options):
    def progress(_, done):
        if done > share:
            raise SystemExit

    with pytest.raises(SystemExit):
        trainplan.solve(case, progress=progress, **options)


@pytest.mark.parametrize("share", [0.05, 0.4, 0.8])
def test_a_resumed_search_ends_where_an_unbroken_one_does(tmp_path, monkeypatch, share):
    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    case, path = random_case(2), tmp_path / "saved.npz"
    killed_at(share, case, checkpoint=path, **QUICK)
    shares = []
    resumed = trainplan.solve(
        case, checkpoint=path, resume=True, progress=lambda _, s: shares.append(s)
    )
    assert min(shares) > share
    whole = trainplan.solve(case, **QUICK)
    assert (resumed.plan, resumed.day_plans) == (whole.plan, whole.day_plans)


def test_a_checkpoint_from_another_release_is_resumed(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    case, path = make_case(), tmp_path / "saved.npz"
    killed_at(0.5, case, checkpoint=path, **QUICK)
    with np.load(path) as saved:  # whose search kept other counts
        arrays = {name: own[::-2] if "memory" in name else own for name, own in saved.items()}
    np.savez(path, **arrays)
    resumed = trainplan.solve(case, checkpoint=path, resume=True)
    assert resumed.best_cost == pytest.approx(trainplan.solve(case, **QUICK).best_cost)


def test_resuming_refuses_what_does_not_match(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    case, path = random_case(2), tmp_path / "saved.npz"
    resume = {"checkpoint": path, "resume": True}
    assert "no checkpoint" in refusal(trainplan.solve, case, **resume)
    killed_at(0.3, case, checkpoint=path, **QUICK)
    for changed in (random_case(3), random_case(2, rules={"headway_min": 4}), case.select(["D0"])):
        assert "case has changed" in refusal(trainplan.solve, changed, **resume)
    assert "had seed 0" in refusal(trainplan.solve, case, seed=1, **resume)
    path.write_bytes(path.read_bytes()[:900])
    assert "damaged" in refusal(trainplan.solve, case, **resume)


@pytest.mark.parametrize(("name", "best"), [("line", [9245.34, 13527.0]), ("network", None)])
def test_a_checkpoint_of_format_1_is_resumed(tmp_path, name, best):
    """`best` is what that release found for each day when it was left to finish.

    It did not time connections, so on the network a fresh solve stands in for its costs.
    """
    path, shares = shutil.copy(FORMAT_1 / name / "checkpoint.npz", tmp_path), []
    case = trainplan.read_case(FORMAT_1 / name)
    result = trainplan.solve(
        case, seed=3, checkpoint=path, resume=True, progress=lambda _, share: shares.append(share)
    )
    assert min(shares) > 0.55
    assert result.to_dict()["iterations"]["total"] == pytest.approx(20_000, rel=0.02)
    assert result.evaluation.feasible
    margin = 0.01 if best else 0.05  # Two short searches differ by a few per cent.
    best = best or list(trainplan.solve(case, iterations=20_000).best_cost.values())
    assert list(result.best_cost.values()) == pytest.approx(best, rel=margin)


def test_a_checkpoint_of_format_1_is_refused_for_another_case():
    case, path = trainplan.read_case(FORMAT_1 / "line"), FORMAT_1 / "network" / "checkpoint.npz"
    assert "case has changed" in refusal(trainplan.solve, case, checkpoint=path, resume=True)


def test_a_setting_left_at_its_default_does_not_change_the_fingerprint():
    def fingerprint(**settings):
        return checkpoint.fingerprint(make_case(**settings)._model)

    # A release that adds a setting or a column must leave this value as it is.
    assert fingerprint()[:16] == "ed0b739fd24a5120"
    assert fingerprint(passengers={"transfer_min": 5}) == fingerprint()
    assert fingerprint(passengers={"transfer_min": 6}) != fingerprint()
