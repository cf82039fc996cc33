from tests.soak.report import Report
from tests.soak.soak import SHORT, soak


def test_a_short_soak(tmp_path):
    soak(tmp_path, 0, SHORT, report := Report())
    assert not report.failures, report.summary()
