"""One call of `read_trace`: read its files one after another, and make the trace."""

import math
from collections.abc import Callable

from ..kernels._jit import Floats
from ..trace import Trace
from ._collect import Collector
from ._doubts import doubts
from ._files import Source, name_of
from ._opening import Opener, OpenLog
from ._options import Options
from ._order import oldest_first, repeated_opening
from ._refusals import Doubt, Unreadable
from ._requests import Requests
from ._times import YEAR_1990

_EARLY_SHARE = 0.1  # of the time span so far. A rotated file would start at its end
_MOST_SHOWN = 3  # layouts or names: a folder of a thousand files must not print a thousand


class Reading:
    """The state of one call: its requests so far, and what it will tell the user."""

    def __init__(self, options: Options, advance: Callable[[int], object]) -> None:
        self.options, self.advance = options, advance
        self.requests = Requests(options)
        self.file_name = ""
        self.layouts: dict[str, None] = {}  # in words, each once
        self.warnings: set[Doubt] = set()
        self.fields_of: dict[str, set[str]] = {}  # for each file with requests, `Collector.has`
        self.cut_short = False  # whether `first=` left requests unread
        self.renumber = False  # whether `first=` dropped requests whose keys had numbers already

    def warn(self, message: str, kind: str = "") -> None:
        self.warnings.add(Doubt(message, kind))

    def read(self, sources: list[Source]) -> Trace:
        opener = Opener(len(sources))
        for start in oldest_first(sources, opener, self.options, self.warn):
            if self._has_enough_before(start.time):
                self.cut_short = True
                break
            self.file_name = name_of(start.source)
            with opener.open(start.source, self.options, self.warn, self.advance) as log:
                if log is not None:
                    self._add_file(log)
        return self._finish()

    def _has_enough_before(self, time: float) -> bool:
        """Whether `first=` is met, and a file that starts at this time would add nothing older."""
        count, times = self.requests.count, self.requests.times
        if count != self.options.first:
            return False
        start_is_known = time < math.inf
        if times is None:
            return self.cut_short or start_is_known
        return start_is_known and times[count - 1] <= time

    def _add_file(self, log: OpenLog) -> None:
        requests, first, before = self.requests, self.options.first, self.requests.count
        requests.expected = min(before + log.rows, first or before + log.rows)
        # A file with times may be older than those before it, so it gets all of `first`.
        room = first - before if first and requests.times is None else first
        collector = Collector(requests, self.options, self.warn, room)
        collector.collect(log.batches)
        if requests.count > before:
            self.fields_of[self.file_name] = collector.has
        self.cut_short = self.cut_short or collector.cut_short

        clock, fields = log.converter.clock, log.layout.fields
        words = [f"Read as {log.layout.kind}: {', '.join(fields.found)}.", *fields.guesses]
        words += log.converter.guesses
        if clock is not None:
            clock.finish()
        words.append(clock.guess if clock else "")
        self.layouts["\n".join(filter(None, dict.fromkeys(words)))] = None
        cautions = [*fields.doubts, log.converter.doubt, clock.doubt if clock else ""]
        self.warnings.update(map(Doubt, filter(None, cautions)))

        if log.has_own_clock() and self._starts_over(before):
            self.warn(
                "the files' clocks start at about the same low number, so their requests were "
                "shuffled together. If each counts from its own start, pass time=False to join "
                "them end to end"
            )
        elif requests.times is not None:
            self._look_for_overlap(requests.times, before)
        requests.interleave(before)
        if first is not None and requests.count > first:
            requests.count = first
            self.cut_short = self.renumber = True

    def _look_for_overlap(self, times: Floats, before: int) -> None:
        ids = self.requests.ids[: self.requests.count]
        repeated = repeated_opening(ids, times, before)
        if repeated:
            self.warn(
                f"the first {repeated:,} requests of {self.file_name} are in an earlier file too, "
                "with the same times, so they count twice. Cut them from one of the files"
            )

    def _starts_over(self, before: int) -> bool:
        """Whether the newest file, from request `before` on, restarts the earlier files' clock."""
        times = self.requests.times
        if times is None or not 0 < before < self.requests.count:
            return False
        start, end, restart = times[0], times[before - 1], times[before]
        return restart < YEAR_1990 and restart - start < _EARLY_SHARE * (end - start)

    def _look_for_odd_files(self) -> None:
        """Name the files with no sizes that lack what another has, as an error log does."""
        most = max(self.fields_of.values(), key=lambda has: ("sizes" in has, len(has)))
        lacking = [name for name, has in self.fields_of.items() if most - has]
        odd = tuple(name for name in lacking if "sizes" not in self.fields_of[name])
        if odd:
            names = ", ".join(odd[:_MOST_SHOWN]) + (" and more" if len(odd) > _MOST_SHOWN else "")
            fault = f"there are no statuses in {names}, unlike the other files"
            if "sizes" in most:
                fault = f"sizes were left out, as there are none in {names}, unlike the other files"
            advice = "Leave out any file that is no log of requests, such as an error log"
            self.warnings.add(Doubt(f"{fault}. {advice}", "odd files", odd))

    def _finish(self) -> Trace:
        requests = self.requests
        if requests.count == 0:
            if requests.skipped or requests.filtered:
                rows = f"Rows with none: {requests.skipped:,}. Not cacheable: {requests.filtered:,}"
                kind = "nothing cacheable" if requests.filtered else "no requests"
                raise Unreadable(f"there are no requests. {rows}", kind=kind)
            cause = "The file is empty, or has only a header (see header=)"
            raise Unreadable(f"there are no requests. {cause}", "header", kind="empty")
        if self.options.sort:
            if requests.times is None:
                raise Unreadable("sort=True needs times, and none were found. Pass time=", "time")
            requests.sort(0, requests.count)
        self._look_for_odd_files()

        words = list(self.layouts)[:_MOST_SHOWN]
        if self.cut_short:
            words.append(f"The log goes on: first={self.options.first} stopped the reading.")
        trace = requests.finish("\n".join(words), self.cut_short)
        if self.renumber or self.options.sort:
            trace = trace[:]  # a slice numbers its objects afresh, in order of appearance
        self.warnings.update(doubts(trace, requests.ranges, requests.range_bytes))
        return trace
