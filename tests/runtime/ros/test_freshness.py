import pytest

from dbw_supervisor.runtime.ros.freshness import FrameAges, TopicFault, TopicWatch

NOW = 1.7e9


@pytest.mark.rule("BUS-5")
@pytest.mark.parametrize(("published_at", "age_s"), [(NOW - 2, 2), (NOW, 0), (NOW + 2, 2), (0, 0)])
def test_the_middleware_s_stamp_counts_as_it_is_unless_it_is_unset(published_at, age_s):
    assert FrameAges().age_s("kit", 0, published_at, NOW) == age_s


@pytest.mark.rule("BUS-5")
@pytest.mark.parametrize("offset_s", [0, 6, -6, NOW - 100])
def test_a_header_s_stamp_shows_a_queue_whatever_its_clock(offset_s):
    ages = FrameAges()

    def age_s(now, waited_s):
        return ages.age_s("kit", now - waited_s - offset_s, now, now)

    assert age_s(NOW, 0) == 0
    assert age_s(NOW + 3, 2) == pytest.approx(2, abs=0.01)
    assert age_s(NOW + 13, 2) == pytest.approx(2, abs=0.02)
    assert age_s(NOW + 14, 0) == pytest.approx(0, abs=0.01)


def test_a_drifting_clock_and_a_second_source_age_nothing():
    ages = FrameAges()
    for second in range(0, 36_000, 10):
        now = NOW + second
        assert ages.age_s("kit", NOW + second * 0.9999, now, now) < 0.001
        assert ages.age_s("other", now + 60, now, now) < 0.001


@pytest.mark.rule("RUN-4")
@pytest.mark.parametrize(
    ("is_periodic", "publishers", "fault"),
    [(True, 1, TopicFault.VANISHED), (False, 0, TopicFault.VANISHED), (False, 1, None)],
)
def test_a_publisher_that_was_heard_and_has_gone_is_reported_once(is_periodic, publishers, fault):
    watch = TopicWatch(is_periodic=is_periodic)
    assert watch.review(5, publishers) is None
    watch.hear(10, is_fresh=True)
    assert watch.review(10.5, 1) is None
    assert [watch.review(now, publishers) for now in (11, 12)] == [fault, None]


@pytest.mark.rule("RUN-4")
def test_frames_that_stay_late_are_reported_but_a_late_burst_is_not():
    watch = TopicWatch(is_periodic=True)
    for now, is_fresh in ((0, False), (0.5, True), (1, False), (1.5, False)):
        watch.hear(now, is_fresh=is_fresh)
        assert watch.review(now, 1) is None
    watch.hear(2, is_fresh=False)
    assert watch.review(2, 1) is TopicFault.LATE
