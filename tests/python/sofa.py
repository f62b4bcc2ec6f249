"""Reads and writes SOFA files with h5py, apart from Wavefolk's own reader.

sofa.py read FILE RATE AZIMUTH ELEVATION   prints the left ear's response on one line, and the right's on the next
sofa.py write                              writes small files, sound and unsound, into the working folder
"""

import sys
from typing import Any

import h5py
import numpy as np

# Padding that holds the ringing of an ideal resampler. It is a whole number of frames at every usual rate.
PADDED_SECONDS = 0.1


def read(path: str, rate: float, azimuth: float, elevation: float) -> None:
    with h5py.File(path) as file:
        positions = file["SourcePosition"][()]
        (index,) = np.flatnonzero(np.hypot(positions[:, 0] - azimuth, positions[:, 1] - elevation) < 0.01)
        spectra = np.fft.rfft(file["Data.IR"][index], round(PADDED_SECONDS * file["Data.SamplingRate"][0]))
    for ear in np.fft.irfft(spectra, round(PADDED_SECONDS * rate)):
        print(*ear[: len(ear) // 4])


def save(name: str, arrays: dict[str, Any], kind: str = "FIR", coordinates: str = "spherical", **options: Any) -> None:
    with h5py.File(f"{name}.sofa", "w", libver=options.pop("libver", None)) as file:
        file.attrs.update(Conventions="SOFA", SOFAConventions="SimpleFreeFieldHRIR", DataType=kind)
        for key, values in arrays.items():
            if values is not None:
                file.create_dataset(key, data=values, **options)
        file["SourcePosition"].attrs["Type"] = coordinates


def write() -> None:
    """Eight directions on the horizon. In each, an ear hears one sample, whose time and height tell the direction."""
    steps = np.arange(8)
    azimuths = np.radians(45.0 * steps)
    delays = np.stack([steps, 7 - steps], axis=1)
    bare = np.zeros((8, 2, 32))
    bare[:, :, 10] = np.stack([1 - steps / 16, 0.5 + steps / 16], axis=1)
    responses = np.array([[np.roll(bare[step, ear], delays[step, ear]) for ear in (0, 1)] for step in steps])
    spherical = np.stack([45.0 * steps, 0 * steps, 0 * steps + 1.2], axis=1)
    cartesian = np.stack([np.cos(azimuths), np.sin(azimuths), 0 * azimuths], axis=1)
    plain = {"Data.IR": responses, "Data.SamplingRate": [48000.0], "SourcePosition": spherical}

    save("plain", plain)
    save("packed", plain, libver="latest", compression="gzip", shuffle=True, fletcher32=True)
    save("single", plain, dtype=">f4")
    save("cartesian", plain | {"SourcePosition": cartesian}, coordinates="cartesian")
    save("delayed", plain | {"Data.IR": bare, "Data.Delay": delays})
    save("turning", plain | {"SourcePosition": spherical[:1], "ListenerView": cartesian * [1, -1, 1]})
    near = {
        "Data.IR": np.vstack([-responses, responses]),
        "SourcePosition": np.vstack([spherical * [1, 1, 0.3], spherical]),
    }
    save("distances", plain | near)
    save("faint", plain | {"Data.IR": responses / 1000})
    save("late", plain | {"Data.IR": np.pad(responses, ((0, 0), (0, 0), (500, 0)))})
    save("room", plain | {"Data.IR": np.pad(responses, ((0, 0), (0, 0), (0, 4000)), constant_values=0.01)})

    save("spectra", plain | {"Data.IR": None}, kind="TF")
    save("bare", plain | {"Data.IR": None})
    save("array", plain | {"Data.IR": np.ones((8, 4, 32))})
    save("rate", plain | {"Data.SamplingRate": [0.0]})
    save("holes", plain | {"Data.IR": responses * np.nan})
    save("silent", plain | {"Data.IR": responses * 0})
    save("uneven", plain | {"SourcePosition": spherical[:5]})
    save("many", plain | {"Data.IR": np.ones((20_001, 2, 1))})
    save("vast", plain | {"Data.IR": None})
    with h5py.File("vast.sofa", "a") as file:
        file.create_dataset("Data.IR", shape=(8, 2, 1 << 40), chunks=(1, 1, 64), dtype="f8")


if __name__ == "__main__":
    if sys.argv[1] == "read":
        read(sys.argv[2], *map(float, sys.argv[3:]))
    else:
        write()
