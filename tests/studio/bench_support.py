"""A dispatcher on a fake clock, with the virtual bench behind it."""

from ledstudio.bench.dispatcher import Dispatcher
from ledstudio_drivers import Write
from ledstudio_drivers.transports import virtual
from tests.drivers.transports.board_model import FakeTime
from tests.support import transcript


class Desk:
    """Each operation takes `cost_us`. The chips start at their reset values."""

    def __init__(self, *devices, cost_us=0):
        virtual.RIGS.clear()
        self.devices, self.cost_us, self.log = devices, cost_us, []
        self.time, self.rig = FakeTime(), virtual.rig()
        self.rig.clock = self.time
        self.bench = Dispatcher(self.time, self._note, sleep=self.time.sleep)
        self.connect()

    def connect(self):
        self.bench.connect("virtual", self.devices)

    def _note(self, entry):
        self.log.append(entry)
        self.time.sleep(self.cost_us)

    def run(self, for_ms=None):
        """For that long, or until there is nothing to send."""
        end_us = float("inf") if for_ms is None else self.time.us + round(for_ms * 1000)
        for _ in range(100_000):
            due_us = self.bench.step()
            if due_us is None or max(due_us, self.time.us) >= end_us:
                break
            self.time.us = max(self.time.us, due_us)
        else:
            raise AssertionError("the bench never rests")
        if for_ms is not None:
            self.time.us = max(self.time.us, end_us)
        return self

    def bring(self, **settings):
        """Send whole states, and forget the log."""
        for name, wanted in settings.items():
            self.bench.want(name, wanted)
        self.run().log.clear()
        return self

    def currents(self, name, *, now=False):
        prediction = self.rig.twins[name].at(self.time.us if now else None)
        return [round(channel.average_ma, 2) for channel in prediction.channels]

    def status(self, name):
        return self.bench.statuses()[name]

    def sent(self):
        return transcript(entry.op for entry in self.log)

    def frame_times_us(self):
        return [entry.time_us for entry in self.log if isinstance(entry.op, Write)]
