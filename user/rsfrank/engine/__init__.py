"""The one loop behind every method, in any number of dimensions:

    cut tiles -> FFT in time -> filter the frequency slices -> inverse FFT -> blend

`plan` lays out the tiles, `frequency` is that loop for one block of traces, and `stream` feeds
blocks to threads or a cluster and writes their sum as it is finished.
"""
