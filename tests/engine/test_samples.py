"""A quick seeded sample of each soundness benchmark."""

from collections import Counter

from benchmarks import catalogue_mutants, true_identities

FILES = ["discrete_growth/logistic.py", "diffusions/transforms.py", "matrix_models/projection.py"]


def test_slips_in_the_catalogue_are_refuted_and_mostly_undone():
    claims = list(catalogue_mutants.catalogue_claims([catalogue_mutants.CATALOGUE / name for name in FILES]))
    made = catalogue_mutants.mutants(claims, 40, seed=0)
    results = list(filter(None, (catalogue_mutants.trial(case[1:]) for case in made)))
    assert len(results) >= 25
    assert {verdict for verdict, _, _ in results} == {"refuted"}
    assert sum(restored for _, restored, _ in results) > len(results) / 2


def test_true_identities_are_never_refuted():
    results = list(filter(None, (true_identities.trial(seed, timeout=1) for seed in range(30))))
    assert [detail for verdict, detail in results if verdict == "refuted"] == []
    verdicts = Counter(verdict for verdict, _ in results)
    assert verdicts["proved"] + verdicts["tested"] >= 22
