"""Bounces a preset in DawDreamer. The argument is the job as JSON; the channels go to bounce.f32, one after another."""

import json
import sys

import numpy as np
from daw import Track


def main() -> None:
    job = json.loads(sys.argv[1])
    settings = (job["sample_rate"], job["block"], job["tempo"])
    track = Track(*settings)
    track.plugin.load_vst3_preset(job["preset"])
    if job["reopened"]:
        track.bounce(0.3)
        track.plugin.save_state("project")
        track = Track(*settings)
        track.plugin.load_state("project")
    if job["automation"]:
        name, points = job["automation"]
        curve = np.zeros(job["frames"], dtype=np.float32)
        for frame, position in points:
            curve[frame:] = position
        track.plugin.set_automation(track.parameter(name), curve)
    if job["sidechain"]:
        sound = np.fromfile(job["sidechain"], dtype="<f4")
        track.feed(np.stack([0 * sound, 0 * sound, sound, sound]))
    audio = track.bounce((job["frames"] + 1) / job["sample_rate"])
    audio[:, : job["frames"]].astype("<f4").tofile("bounce.f32")


if __name__ == "__main__":
    main()
