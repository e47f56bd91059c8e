"""Does to a line what the field does: `python3 distort.py in.rsf out.rsf statics|decay|gain`."""

import sys

import numpy as np

import rsfrank

line, kind = rsfrank.io.read(sys.argv[1]), sys.argv[3]
time, traces = line.axes[:2]
data = line.data.reshape(traces.n, time.n)
if kind == "statics":  # a random delay of each trace, with a deviation of 4 ms
    delays = np.random.default_rng(1).normal(0, 0.004, (traces.n, 1))
    phases = 2 * np.pi * delays * np.fft.rfftfreq(time.n, time.d)
    data = np.fft.irfft(np.fft.rfft(data) * np.exp(-1j * phases), time.n)
else:  # amplitudes that fall with offset and time, by 60 dB in all; or the gain that undoes it
    decay = np.outer(np.linspace(1, 12, traces.n), np.linspace(1, 8, time.n)) ** -1.5
    data = data * decay if kind == "decay" else data / decay
rsfrank.io.write(sys.argv[2], data, line.axes[:2])
