import numpy as np

def builds() -> tuple[str, ...]: ...
def decompose(
    build: int,
    windows: np.ndarray,
    copies: np.ndarray,
    slices: np.ndarray,
    vector_count: int,
    value_count: int,
    max_steps: int,
    tolerance: float,
    floor: np.ndarray | None,
    start: np.ndarray,
    values: np.ndarray,
    energy: np.ndarray,
    vectors: np.ndarray,
    /,
) -> int: ...
def rebuild(
    build: int,
    windows: np.ndarray,
    copies: np.ndarray,
    slices: np.ndarray,
    rank: int,
    vectors: np.ndarray,
    weights: np.ndarray,
    out: np.ndarray,
    /,
) -> int: ...
def stencil(
    points: np.ndarray,
    weights: np.ndarray,
    lattice: np.ndarray,
    traces: np.ndarray,
    trace_count: int,
    slices: int,
    size: int,
    spread: bool,
    /,
) -> int: ...
