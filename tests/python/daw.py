"""The VST3 bundle on a track in DawDreamer."""

import os

import dawdreamer
import numpy as np
from numpy.typing import NDArray

Audio = NDArray[np.float32]


class Track:
    """One instance of the plugin, in an engine of its own."""

    def __init__(self, sample_rate: int = 48_000, block: int = 512, tempo: float = 120) -> None:
        self.engine = dawdreamer.RenderEngine(sample_rate, block)
        self.engine.set_bpm(tempo)
        self.plugin = self.engine.make_plugin_processor("wavefolk", os.environ["WAVEFOLK_VST3"])
        self.engine.load_graph([(self.plugin, [])])

    def parameter(self, name: str) -> int:
        return next(int(found["index"]) for found in self.plugin.get_parameters_description() if found["name"] == name)

    def feed(self, audio: Audio) -> None:
        """Plays a row for each channel into the plugin: the main input's two, then the sidechain's."""
        source = self.engine.make_playback_processor("source", audio)
        self.engine.load_graph([(source, []), (self.plugin, ["source"])])

    def bounce(self, seconds: float) -> Audio:
        """From the start of the song, with a row for each channel."""
        self.engine.render(seconds)
        return np.asarray(self.engine.get_audio(), dtype=np.float32)
