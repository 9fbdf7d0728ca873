"""Jobs in the forms in which the main process holds them."""

from __future__ import annotations

import pickle
from collections.abc import Mapping
from dataclasses import dataclass

from stepcheck.jobs import Job
from stepcheck.results import Outcome, Step, Verdict
from stepcheck.running.cache import digest
from stepcheck.running.worker import Lost
from stepcheck.settings import Settings


@dataclass(frozen=True)
class Packed:
    """A job as bytes, which are small, quick to pass on, and need no import of the engine."""

    step: Step
    key: str
    pickled: bytes

    def run(self, settings: Settings) -> Outcome:
        outcome: Outcome = pickle.loads(self.pickled).run(settings)
        return outcome


@dataclass(frozen=True)
class Answered:
    """A job whose outcome is at hand."""

    step: Step
    key: str
    outcome: Outcome

    def run(self, settings: Settings) -> Outcome:
        return self.outcome


def pack_job(job: Job, answers: Mapping[str, Outcome]) -> Packed | Answered:
    """`answers` holds outcomes by the keys of earlier packed jobs."""
    if isinstance(job, Answered):
        return job
    try:
        key = digest(job.key)
        if key in answers:
            return Answered(job.step, key, answers[key])
        return Packed(job.step, key, pickle.dumps(job))
    except Exception as error:  # Such as a formula that is nested too deeply. It costs only its own step.
        lost = Lost.by(error)
        fault = lost.detail if lost.fault else None
        return Answered(job.step, str(lost), Outcome(Verdict.UNDECIDED, str(lost), fault=fault))
