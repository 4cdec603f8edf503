"""The baseline: a pyqtgraph window with eight curves and a bar chart, and nothing else."""

import numpy as np
import pyqtgraph as pg

POINTS = 200


class BareWindow:
    def __init__(self):
        self.window = pg.GraphicsLayoutWidget(size=(1280, 720))
        self._bars = pg.BarGraphItem(x=np.arange(8), height=np.ones(8), width=0.6)
        self.window.addPlot(row=0, col=0).addItem(self._bars)
        plot = self.window.addPlot(row=1, col=0)
        self._curves = [plot.plot(pen=(index, 8)) for index in range(8)]
        self.move(0)
        self.window.show()

    def move(self, step):
        levels = 1 + (np.arange(8) + step) % 8
        self._bars.setOpts(height=levels)
        for curve, level in zip(self._curves, levels, strict=True):
            curve.setData(np.linspace(0, level, POINTS))
