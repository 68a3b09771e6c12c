"""The FTLE as a Numba user would write it: adaptive DOP853 for each particle, in a prange loop."""
import json
import sys

import numpy as np
from netCDF4 import Dataset
from numba import njit, prange
from scipy.integrate import DOP853

import numba_flows
from timing import measure

A, B, C, E3, E5 = (np.ascontiguousarray(table) for table in (DOP853.A, DOP853.B, DOP853.C, DOP853.E3, DOP853.E5))
RTOL, ATOL = 1e-6, 1e-8

job = json.load(sys.stdin)
fields = {}
with Dataset(job["results"]["reference"]) as result:
    axes = [result[name][:].filled() for name in result["ftle"].dimensions[::-1]]
# Numba takes these as constants, so a planar flow pays nothing for the third component.
velocity, DIMENSION, ON_SPHERE = getattr(numba_flows, job["flow"]), len(axes), "data" in job


@njit(fastmath=True, inline="always")
def store(k, s, rate):
    k[s, 0], k[s, 1] = rate[0], rate[1]
    if DIMENSION == 3:
        k[s, 2] = rate[2]


@njit(fastmath=True, inline="always")
def combine(weights, k, count):
    x = y = z = 0.0
    for j in range(count):
        x, y = x + weights[j] * k[j, 0], y + weights[j] * k[j, 1]
        if DIMENSION == 3:
            z += weights[j] * k[j, 2]
    return x, y, z


@njit(fastmath=True)
def advect(x, y, z, stops, k, data):
    """Steps end on each of `stops`: the snapshots of data, and the end."""
    t, h, retried = 0.0, 0.5, False
    store(k, 0, velocity(t, x, y, z, data))
    for stop in stops:
        while t < stop:
            step = min(h, stop - t)
            for s in range(1, 12):
                dx, dy, dz = combine(A[s], k, s)
                store(k, s, velocity(t + C[s] * step, x + step * dx, y + step * dy, z + step * dz, data))
            (dx, dy, dz), (x5, y5, z5), (x3, y3, z3) = combine(B, k, 12), combine(E5, k, 12), combine(E3, k, 12)
            sx = ATOL + RTOL * max(abs(x), abs(x + step * dx))
            sy = ATOL + RTOL * max(abs(y), abs(y + step * dy))
            sz = ATOL + RTOL * max(abs(z), abs(z + step * dz))
            fine = (x5 / sx) ** 2 + (y5 / sy) ** 2 + (z5 / sz) ** 2
            coarse = (x3 / sx) ** 2 + (y3 / sy) ** 2 + (z3 / sz) ** 2
            error = step * fine / np.sqrt(DIMENSION * (fine + 0.01 * coarse) + 1e-300)
            factor = min(10.0, max(0.2, 0.9 * (error + 1e-30) ** -0.125))
            if error <= 1:
                t, x, y, z = t + step, x + step * dx, y + step * dy, z + step * dz
                store(k, 0, velocity(t, x, y, z, data))
            if step == h or factor < 1:
                h = step * (min(factor, 1.0) if retried else factor)
            retried = error > 1
    return x, y, z


@njit(fastmath=True, inline="always")
def slope(final, first, second, distance):
    return (
        (final[second][0] - final[first][0]) / distance,
        (final[second][1] - final[first][1]) / distance,
        (final[second][2] - final[first][2]) / distance,
    )


@njit(fastmath=True, inline="always")
def inner(a, b):
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@njit(fastmath=True, inline="always")
def largest_of_three(a, b, c):
    """The largest eigenvalue of the three vectors' Gram matrix, by the trigonometric solution of its cubic."""
    mean = (inner(a, a) + inner(b, b) + inner(c, c)) / 3
    p, q, r, ab, ac, bc = inner(a, a) - mean, inner(b, b) - mean, inner(c, c) - mean, inner(a, b), inner(a, c), inner(b, c)
    spread = np.sqrt((p * p + q * q + r * r + 2 * (ab * ab + ac * ac + bc * bc)) / 6)
    determinant = p * (q * r - bc * bc) - ab * (ab * r - bc * ac) + ac * (ab * bc - q * ac)
    return mean + 2 * spread * np.cos(np.arccos(min(1.0, max(-1.0, determinant / (2 * spread**3)))) / 3)


@njit(parallel=True, fastmath=True)
def ftle(xs, ys, zs, stops, data):
    nz, ny, nx = len(zs), len(ys), len(xs)
    final = np.empty((nz, ny, nx, 3))
    for row in prange(nz * ny):
        m, j = divmod(np.int64(row), ny)
        k = np.empty((12, DIMENSION))
        for i in range(nx):
            x, y, z = advect(xs[i], ys[j], zs[m], stops, k, data)
            if ON_SPHERE:
                x, y = np.radians(x), np.radians(y)
                x, y, z = np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)
            final[m, j, i, 0], final[m, j, i, 1], final[m, j, i, 2] = x, y, z
    field = np.empty((nz, ny, nx))
    for row in prange(nz * ny):
        m, j = divmod(np.int64(row), ny)
        south, north, below, above = max(j - 1, 0), min(j + 1, ny - 1), max(m - 1, 0), min(m + 1, nz - 1)
        y_scale = np.radians(1.0) if ON_SPHERE else 1.0
        x_scale = y_scale * np.cos(np.radians(ys[j])) if ON_SPHERE else 1.0
        for i in range(nx):
            west, east = max(i - 1, 0), min(i + 1, nx - 1)
            a = slope(final, (m, j, west), (m, j, east), x_scale * (xs[east] - xs[west]))
            b = slope(final, (m, south, i), (m, north, i), y_scale * (ys[north] - ys[south]))
            if DIMENSION == 3:
                largest = largest_of_three(a, b, slope(final, (below, j, i), (above, j, i), zs[above] - zs[below]))
            else:
                largest = (inner(a, a) + inner(b, b)) / 2 + np.sqrt(((inner(a, a) - inner(b, b)) / 2) ** 2 + inner(a, b) ** 2)
            field[m, j, i] = np.log(largest) / (2 * stops[-1])
    return field


stops, data = np.array([job["duration"]], float), 0.0
if ON_SPHERE:
    with Dataset(job["data"]) as file:
        lon, lat = file["lon"][:].filled(), file["lat"][:].filled()
        data = (np.stack([file[name][:].filled() for name in "uv"], -1).astype(float), lon[0], lat[0], lon[1] - lon[0])
    stops = np.arange(1.0, job["duration"] + 1)
xs, ys, zs = (axes + [np.zeros(1)])[:3]
ftle(xs[:3], ys[:3], zs[:3], stops, data)
timing = measure(lambda: fields.update(peer=ftle(xs, ys, zs, stops, data)), 1)
fields.update({name: Dataset(path)["ftle"][:].filled(np.nan) for name, path in job["results"].items()})


def error(name):
    inside = (slice(1, -1),) * DIMENSION
    gaps = abs(fields[name].reshape(fields["reference"].shape) - fields["reference"])[inside]
    return float(np.percentile(gaps, 99))


identical = all(np.array_equal(fields["all"], fields[name]) for name in ("one", "bits256", "bits128"))
print(json.dumps(dict(timing, error=error("peer"), ourError=error("all"), identical=identical)))
