"""Records a section at every `up`-th trace only: `python3 thin.py model.rsf UP LOWCUT`.

It writes the true section, the recorded traces, the fine grid with zeros between those and its
mask, and a linear interpolation. Frequencies below LOWCUT, in Hz, are removed first.
"""

import sys

import numpy as np

import rsfrank

model, up, lowcut = rsfrank.io.read(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
time, traces = model.axes
# The cut rises over 5 Hz, since a sharp one would ring.
gain = np.clip((np.fft.rfftfreq(time.n, time.d) - lowcut) / 5, 0, 1) if lowcut else 1
true = np.fft.irfft(np.fft.rfft(model.data) * gain, time.n)

position = np.arange(traces.n)
mask = position % up == 0
linear = np.transpose([np.interp(position, position[mask], row) for row in true[mask].T])

for name, section in (("true", true), ("zeros", true * mask[:, None]), ("linear", linear)):
    rsfrank.io.write(f"{name}.rsf", section, model.axes)
labels = {"label1": time.label, "unit1": time.unit, "label2": traces.label}
rsfrank.io.write("coarse.rsf", true[mask], d1=time.d, d2=up, **labels)
rsfrank.io.write("mask.rsf", mask)
