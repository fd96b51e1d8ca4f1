"""Workers shared by requests that overlap."""

from concurrent.futures import ThreadPoolExecutor

from verify.running.jobs import Options, jobs_of
from verify.running.pool import Pool


def test_a_queued_pool_serves_overlapping_calls_with_its_one_worker():
    sheets = [f"claim {k} < 2\nclaim {k} > 2" for k in (1, 2, 3)]
    with Pool(1, queued=True) as pool, ThreadPoolExecutor(3) as callers:
        found = list(callers.map(lambda text: [r.verdict for _, r in pool.map(jobs_of(text, None, Options()))], sheets))
        assert len(pool.workers) == 1
    assert found == [["proved", "refuted"], ["refuted", "refuted"], ["refuted", "proved"]]
