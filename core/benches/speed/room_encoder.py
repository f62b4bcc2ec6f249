"""Times IEM's RoomEncoder in DawDreamer: one source that circles in a room of 8 x 8 x 3.5 m, into first-order AmbiX.

Arguments: the plugin's path, then numbers of reflections. For each, it prints the share of one core that the render takes.
"""

import statistics
import sys
import time

import dawdreamer
import numpy as np

RATE = 48_000
BLOCK = 128
SECONDS = 2
# The plugin's parameters run from 0 to 1.
ORDERS = 8
MOST_REFLECTIONS = 236


def load(path: str, reflections: int) -> float:
    engine = dawdreamer.RenderEngine(RATE, BLOCK)
    plugin = engine.make_plugin_processor("room", path)
    plugin.set_bus(1, 4)
    index = {found["name"]: int(found["index"]) for found in plugin.get_parameters_description()}
    settings = {
        "Input Directivity Order": 1 / ORDERS,
        "Output Ambisonics Order": 2 / ORDERS,
        "room size x": (8 - 1) / 29,
        "room size y": (8 - 1) / 29,
        "room size z": (3.5 - 1) / 19,
        "listener position x": 0.5,
        "listener position y": 0.5,
        "listener position z": 0.5 - 0.25 / 20,
        "source position z": 0.5 - 0.25 / 20,
        "number of reflections": reflections / MOST_REFLECTIONS,
    }
    for name, value in settings.items():
        plugin.set_parameter(index[name], value)
    seconds = np.arange(SECONDS * RATE) / RATE
    for name, wave in [("source position x", np.cos(2 * seconds)), ("source position y", np.sin(2 * seconds))]:
        plugin.set_automation(index[name], (0.5 + 2.5 * wave / 30).astype(np.float32))
    tone = (0.1 * np.sin(2 * np.pi * 440 * seconds)).astype(np.float32)
    source = engine.make_playback_processor("source", tone[np.newaxis])
    engine.load_graph([(source, []), (plugin, ["source"])])
    times = []
    for _ in range(7):
        start = time.process_time()
        engine.render(SECONDS)
        times.append(time.process_time() - start)
    levels = np.abs(engine.get_audio()).max(axis=1)
    assert len(levels) == 4 and levels[[0, 1, 3]].min() > 0, f"RoomEncoder is not sounding all round: {levels}"
    return statistics.median(times) / SECONDS


print(*(load(sys.argv[1], int(reflections)) for reflections in sys.argv[2:]))
