"""What a team should do with each part of its new baseline, in a line each."""

from strew_server.calibration.models.results import Calibration, Standing

_NO_OUTCOMES = "To fit estimates too, give --outcomes, --junit-xml or --mutations."


def what_to_trust(result: Calibration) -> list[str]:
    lines = []
    strength = next(iter(result.test_strength.trials.values())) if result.test_strength else None
    if strength:
        standings = strength.standings
        lines.append(_advice("Test strength", "use", standings["constant"], standings.get("size")))
    if result.discriminant:
        flag = result.discriminant.trials.get("leave-one-out")
        against = (flag.standing, flag.size_standing) if flag else (None, None)
        lines.append(_advice("The flag", "gate on", *against))
    elif strength and result.baseline.can_flag:
        standings = strength.flag_standings
        lines.append(_advice("The flag", "gate on", standings["constant"], standings.get("size")))
    if result.regression:
        trial = result.regression.trials.get("leave-one-out")
        against = (trial.standing, trial.size_standing) if trial else (None, None)
        lines.append(_advice("The reliability estimate", "use", *against))
    if lines:
        return lines
    fitted = "Only the colours were fitted."
    return [fitted if result.labels else f"{fitted} {_NO_OUTCOMES}"]


def _advice(subject: str, verb: str, constant: Standing | None, size: Standing | None) -> str:
    if constant != "better":
        return f"{subject} is not shown to beat a constant guess: do not {verb} it."
    if size == "no better":
        return f"{subject} beats a constant guess, but tells no more than a count of lines."
    return f"{subject} beats a constant guess on held-out projects: you can {verb} it."
