"""The one loop behind every method, in any number of dimensions:

    cut tiles -> FFT in time -> filter the frequency slices -> inverse FFT -> blend

`planning` lays out the tiles, `filtering` is that loop for one block of traces, and `running` feeds
blocks to threads or a cluster and writes their sum as it is finished.
"""
