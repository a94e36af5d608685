"""A week or a day from an export of request counts."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rcwlib as rcw

from .support import close

from_series = rcw.RateProfile.from_series
SHAPE = np.outer([5, 4, 4, 4, 3, 1, 2], 60 * (np.arange(24) % 5 + 1)).ravel()


def hourly(profile):
    return 60 * profile.rate(np.arange(30, profile.period, 60))


def export(start="2024-01-04 13:00", days=17, step="5min", zone=None):
    """Counts whose week is exactly SHAPE on the local clock."""
    first = pd.Timestamp(start, tz=zone)
    index = pd.date_range(first, first + pd.Timedelta(days=days), freq=step, inclusive="left")
    share = (index[1] - index[0]) / pd.Timedelta(hours=1)
    return pd.Series(share * SHAPE[24 * index.day_of_week + index.hour], index)


@pytest.mark.parametrize(("step", "days"), [("1s", 7), ("1min", 9), ("5min", 17), ("1h", 30)])
def test_any_step_from_any_day(step, days):
    assert hourly(from_series(export(step=step, days=days))) == close(SHAPE, 1e-6)


def test_it_is_the_profile_of_the_requests_themselves():
    times = 1_704_326_400 + 600 * np.arange(15 * 144)
    counts = np.random.default_rng(1).poisson(20 + 15 * np.sin(times / 50_000))
    within = np.concatenate([(np.arange(n) + 0.5) / n for n in counts])
    trace = rcw.Trace(np.zeros(counts.sum(), int), np.repeat(times, counts) + 600 * within)
    local = trace.in_timezone("Asia/Tokyo")
    for period, expected in ((10_080, local.weekly_profile()), (1440, local.rate_profile())):
        profile = from_series(counts, times, period, "Asia/Tokyo")
        assert hourly(profile) == close(hourly(expected), 0.002)  # a trace's ends are a guess
        assert profile.zone == "Asia/Tokyo"


@pytest.mark.parametrize("start", ["2024-03-25", "2024-10-21"])
def test_across_a_change_of_the_clocks(start):
    local = export(start, 14, zone="Europe/Stockholm")
    utc = local.tz_convert("UTC")
    for week in (
        from_series(local),
        from_series(local.to_numpy(), list(local.index.to_pydatetime())),
        from_series(utc, zone="Europe/Stockholm"),
        from_series(utc.tz_localize(None), zone="Europe/Stockholm"),
        from_series(local.rename(lambda time: time.isoformat()), zone="Europe/Stockholm"),
    ):
        assert (hourly(week), week.zone) == (close(SHAPE, 1e-6), "Europe/Stockholm")


def test_local_times_that_repeat_an_hour_in_autumn():
    with pytest.warns(rcw.RCWWarning, match="2024-10-27 02:00 comes twice"):
        week = from_series(export("2024-10-21", 14, zone="Europe/Stockholm").tz_localize(None))
    assert hourly(week) == close(SHAPE, 1e-6)


def test_a_row_across_two_hours_is_shared():
    counts = np.where(np.arange(48) % 24 == 3, 100, 0)  # 03:00 in UTC is 08:30 in India
    day = from_series(counts, 1_704_067_200 + 3600 * np.arange(48), 1440, "Asia/Kolkata")
    assert hourly(day) == close([0] * 8 + [50, 50] + [0] * 14)


def test_a_missing_row_is_a_hole_and_a_zero_is_idle():
    series = export("2024-01-01", 14)
    lost = series.index.day == 2
    for holed in (series[~lost], series.mask(lost), series.astype("Float64").mask(lost)):
        with pytest.warns(rcw.RCWWarning, match="1 hole.* 24.0 hours from 2024-01-02 00:00"):
            assert hourly(from_series(holed)) == close(SHAPE, 1e-6)
    with pytest.warns(rcw.RCWWarning, match="1 hole"):
        masked = from_series(np.ma.masked_where(lost, series.to_numpy()), series.index)
    assert hourly(masked) == close(SHAPE, 1e-6)
    one_tuesday_of_two = np.where(np.arange(168) // 24 == 1, SHAPE / 2, SHAPE)
    assert hourly(from_series(series.mask(lost, 0))) == close(one_tuesday_of_two, 1e-6)


def test_rows_in_any_order_a_little_late_and_a_few_missing():
    series = export(step="1min").sample(frac=0.995, random_state=1)
    late = pd.to_timedelta(np.random.default_rng(1).uniform(0, 2, len(series)), "s")
    assert hourly(from_series(series.to_numpy(), series.index + late)) == close(SHAPE, 0.002)


def test_one_day_with_holes_keeps_its_rate():
    series = export("2024-01-01", 1).sample(frac=0.7, random_state=1)
    with pytest.warns(rcw.RCWWarning, match="hole"):
        assert hourly(from_series(series, period=1440)) == close(SHAPE[:24])


def test_what_a_series_lacks_is_named():
    with pytest.warns(rcw.RCWWarning, match="series covers 3.0 days"):
        week = from_series(export("2024-01-02", 3))
    assert hourly(week) == close(np.tile(SHAPE[24:48], 7), 1e-6)
    with pytest.warns(rcw.RCWWarning, match="series covers 12.0 hours"):
        from_series(export(days=0.5), period=1440)


def test_a_counter_that_was_reset_is_named():
    series = export()
    with pytest.warns(rcw.RCWWarning, match="running total"):
        from_series(series.groupby(series.index.day_of_year // 5).cumsum())
    by_hour = export(step="1h")
    with pytest.warns(rcw.RCWWarning, match="running total"):
        from_series(by_hour.groupby(by_hour.index.date).cumsum())


def test_counts_that_are_stamped_at_the_end_of_their_step():
    series = export(step="1h", zone="Europe/Oslo")
    assert hourly(from_series(series.shift(freq="1h"), stamped="end")) == close(SHAPE, 1e-6)


@pytest.mark.parametrize("stamped", ["start", "end"])
@pytest.mark.parametrize("days_between_resets", [1, 5, 400])
def test_a_counter_gives_its_increases(stamped, days_between_resets):
    series = export(step="1h")
    readings = series.groupby(series.index.day_of_year // days_between_resets).cumsum()
    readings = readings.shift(freq="1h")  # a step's requests are in the reading at its end
    assert hourly(from_series(readings, stamped=stamped, cumulative=True)) == close(SHAPE, 1e-6)


def test_a_counter_that_lacks_readings_or_loses_one_server_s_part():
    readings = 10**6 + export().cumsum().shift(freq="5min")
    readings.iloc[3000:] -= 400_000
    readings.iloc[100] = np.nan
    week = from_series(readings.drop(readings.index[500:505]), cumulative=True)
    assert hourly(week) == close(SHAPE, 1e-6)


def test_counts_that_are_no_counter_are_refused_as_one():
    with pytest.raises(ValueError, match="no running total"):
        from_series(
            np.random.default_rng(1).poisson(50, 200), 3600 * np.arange(200), cumulative=True
        )


def test_missing_rows_can_be_zeros():
    series = export("2024-01-01", 21, "1h")
    series[(series.index.day_of_week > 4) | (series.index.hour < 7)] = 0
    expected = close(series[:168].to_numpy(), 1e-6)
    with pytest.warns(rcw.RCWWarning) as caught:
        from_series(series[series > 0])
    assert 'missing="zero"' in str(caught[0].message)
    assert hourly(from_series(series[series > 0], missing="zero")) == expected
    assert hourly(from_series(series.mask(series == 0), missing="zero")) == expected
    with pytest.warns(rcw.RCWWarning, match="rest of the week is taken as idle"):
        assert hourly(from_series(series[series > 0][:"2024-01-07"], missing="zero")) == expected


@pytest.mark.parametrize("minutes", [20, 30, 45, -20])
@pytest.mark.parametrize("rows", [slice(1, 2), slice(100, 101), slice(30, None)])
def test_a_late_row_or_a_shift_of_phase_is_put_back_in_step(rows, minutes):
    series = export(step="1h", days=7)
    times = series.index.to_numpy().copy()
    times[rows] += np.timedelta64(minutes, "m")
    with pytest.warns(rcw.RCWWarning, match="mostly 60.0 minutes, but the row after 2024-01-0"):
        assert hourly(from_series(series.to_numpy(), times)) == close(SHAPE, 1e-6)


def test_a_hole_is_named_on_the_clock_of_the_profile():
    series = export("2024-01-01", 14, zone="Asia/Tokyo")
    with pytest.warns(rcw.RCWWarning, match=r"from 2024-01-02 00:00 \(Asia/Tokyo\)"):
        from_series(series[series.index.day != 2])


SERIES = export()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((SERIES.cumsum(),), "running total.*cumulative=True"),
        ((SERIES - 10,), "cannot be negative"),
        ((SERIES * 0,), "all be zero"),
        ((SERIES * np.nan,), "only missing"),
        ((SERIES * np.inf,), "finite"),
        ((pd.concat([SERIES, SERIES]),), "repeated.*Sum the rows"),
        ((pd.concat([SERIES, SERIES[:1]]),), "1 repeated value.*2024-01-04 13:00"),
        ((SERIES.resample("D").sum(),), "a second to an hour, not 24.0 hours"),
        ((pd.concat([SERIES[:600].resample("h").sum(), SERIES[600:]]),), "one step"),
        (([1, 2, 1, 2, 1, 2], [0, 60, 120, 180, 270, 330]), "regular step.*fixed step"),
        (([1, 2], [1.7e12, 1.7e12 + 60_000]), "milliseconds"),
        (([1, 2], [0, 60, 120]), "2 counts but 3 times"),
        (([1], [0]), "two different"),
        (([1, 2], ["1/2/24", "2/2/24"]), "ISO 8601"),
        (([1, 2],), "give times"),
        ((pd.Series([1, 2]),), "no dates"),
        ((SERIES.to_frame(),), "one column"),
        ((SERIES, None, 168), "period must be 10080"),
        ((SERIES, None, 1440, "Mars/Olympus"), "no time zone"),
    ],
)
def test_refusals_name_their_cause(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        from_series(*arguments)


def test_nasas_july():
    path = Path(os.environ.get("RCW_TRACES", "nowhere")) / "nasa-hourly.csv"
    if not path.exists():
        pytest.skip("needs nasa-hourly.csv in RCW_TRACES")
    counts = pd.read_csv(path)["count"].to_numpy()
    index = pd.date_range("1995-07-01", periods=counts.size, freq="h", tz="America/New_York")
    series = pd.Series(counts, index)
    week = hourly(from_series(series))
    # Its weekends lack the peak of office hours, so they keep their mean counts.
    means = series.groupby([index.day_of_week, index.hour]).mean().to_numpy()
    assert week[120:] == close(means[120:])
    # With whole days, the fit is each weekday's mean times each hour's share of those days.
    working = series[index.day_of_week < 5]
    shares = working.groupby(working.index.hour).sum() / working.sum()
    assert week[:120] == close(np.outer(means.reshape(7, 24).sum(1)[:5], shares).ravel())
