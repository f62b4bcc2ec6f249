"""Bounces all outputs of Wavefolk Stems in DawDreamer. The arguments are a preset and the frames to make. The channels
go to bounce.f32, one after another."""

import json
import os
import sys
from pathlib import Path

from daw import Track


def bundle_of(name: str, class_id: bytes) -> Path:
    """DawDreamer loads the first plugin that a bundle lists, so this links the same library into one that lists only
    the plugin that is wanted."""
    real = Path(os.environ["WAVEFOLK_VST3"])
    contents = Path(real.name, "Contents").absolute()
    (contents / "Resources").mkdir(parents=True)
    for part in (real / "Contents").iterdir():
        (contents / part.name).symlink_to(part)
    listed = {
        "CID": class_id.hex().upper(),
        "Category": "Audio Module Class",
        "Name": name,
        "Vendor": "Wavefolk",
        "Version": "1",
        "SDKVersion": "VST 3.6.14",
        "Sub Categories": ["Instrument"],
        "Class Flags": 0,
        "Cardinality": 2**31 - 1,
    }
    factory = {"Vendor": "Wavefolk", "URL": "", "E-Mail": "", "Flags": {"Unicode": True}}
    module = {"Name": "Wavefolk", "Version": "1", "Factory Info": factory, "Classes": [listed]}
    (contents / "Resources" / "moduleinfo.json").write_text(json.dumps(module))
    return contents.parent


def main() -> None:
    preset, frames = sys.argv[1], int(sys.argv[2])
    os.environ["WAVEFOLK_VST3"] = str(bundle_of("Wavefolk Stems", b"WavefolkStems001"))
    track = Track()
    track.plugin.load_vst3_preset(preset)
    track.bounce((frames + 1) / 48_000)[:, :frames].astype("<f4").tofile("bounce.f32")


if __name__ == "__main__":
    main()
