import pytest

pytestmark = pytest.mark.filterwarnings("error")

MOMENT = 19_753 * 86_400 + 13 * 3600 + 4 * 60 + 5  # 31 January 2024 is day 19,753


@pytest.fixture
def times(read):
    def times(*values, column="time", delimiter="\t", **options):
        rows = "".join(f"{value}{delimiter}a\n" for value in (column, *values))
        return read(rows.replace("a\n", "key\n", 1), **options).times.tolist()

    return times


@pytest.mark.parametrize(
    "text",
    [
        MOMENT,
        MOMENT * 10**3,
        MOMENT * 10**6,
        MOMENT * 10**9,
        f"{MOMENT:,}",
        f"{MOMENT:,}".replace(",", "."),
        f"{MOMENT:,}".replace(",", "\xa0"),
        "2024-01-31T13:04:05Z",
        "2024-01-31 13:04:05",
        "2024-01-31 13:04:05 UTC",
        "2024-01-31T14:34:05+01:30",
        "2024/1/31 13:04:05",
        "20240131130405",
        "20240131T130405Z",
        "31/Jan/2024:08:04:05 -0500",
        "[31/Jan/2024:13:04:05 +0000]",
        "Wed, 31 Jan 2024 13:04:05 GMT",
        "January 31, 2024 1:04:05 PM",
        "31-Jan-24 13:04:05",
        "31/01/2024 13:04:05",
        "31.01.2024 13:04:05",
        "1/31/2024 1:04:05 pm",
    ],
)
def test_spellings_of_one_moment(times, text):
    assert times(text) == pytest.approx([MOMENT], abs=1e-6, rel=0)


def test_fractions_and_midnight(times):
    assert times("1970-01-01 00:00:01,25", "1 Jan 1970 12:00:02.5 AM") == [1.25, 2.5]


def test_date_and_time_in_two_columns(read):
    assert read("Time,Date,url\n13:04:05,2024-01-31,a\n").times.tolist() == [MOMENT]


def test_date_order(times):
    day = 86_400
    with pytest.raises(ValueError, match="ambiguous.*'01/02/1970'.*date_order="):
        times("01/02/1970")
    with pytest.raises(ValueError, match="date_order="):
        times("13/01/70")
    assert times("01/02/1970", date_order="dmy") == [31 * day]
    assert times("01/02/1970", date_order="mdy") == [day]
    assert times("70/01/03", date_order="ymd") == [2 * day]
    with pytest.raises(ValueError, match="line 3"):
        times("13/01/1970", "01/13/1970")


@pytest.mark.parametrize(("last", "first_day"), [("01/13/1970", 1), ("13/01/1970", 31)])
def test_a_late_date_settles_the_order(times, last, first_day):
    seconds = times(*["01/02/1970"] * 30_000, last)
    assert (seconds[0], seconds[-1]) == (first_day * 86_400, 12 * 86_400)


def test_decimal_mark(times):
    with pytest.raises(ValueError, match="ambiguous.*decimal="):
        times("1,500")
    with pytest.raises(ValueError, match="ambiguous.*decimal="):
        times("1.500", delimiter=";")
    assert times("1,500", decimal=".") == [1500]
    assert times("1,500", decimal=",") == times("1,500", delimiter=";") == times("1.500") == [1.5]
    assert times("1,500", "2,25") == [1.5, 2.25]
    assert times("1,500", "2,000.5") == [1500, 2000.5]
    assert times("1.500", "2.000,5") == [1500, 2000.5]


def test_a_late_fraction_settles_the_mark(times):
    assert times(*[1_000_000] * 30_000, "1,500", delimiter=";")[-1] == 1.5


def test_units(times):
    assert times(1500, column="Time (ms)") == times(1500, time_unit="ms") == [1.5]
    assert times(45322.5, column="date", time_unit="d") == pytest.approx([45322.5 * 86_400])
    with pytest.raises(ValueError, match="time_unit="):
        times(45322.5)  # a spreadsheet's day number
    with pytest.raises(ValueError, match="time_unit="):
        times(128166372003061629)  # Windows ticks


@pytest.mark.parametrize(
    ("usual", "odd"),
    [
        (MOMENT, MOMENT * 1000),
        (MOMENT * 1000, MOMENT),
        (MOMENT, "inf"),
        ("2024-01-31", "2024"),
        ("2024-01-31", "2024-02-30"),
        ("2024-01-31", "2024-01-31 10:00 EST"),
    ],
)
def test_a_time_unlike_the_rest_is_a_bad_row(times, usual, odd):
    with pytest.raises(ValueError, match="line 4: cannot read the time"):
        times(usual, usual, odd)


def test_times_can_be_left_out(read):
    assert read("time,key\nnoon,a\n", time=False).times is None
