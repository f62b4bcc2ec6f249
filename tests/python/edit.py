"""Shows the editor in DawDreamer until its window is closed. A second from before and after goes to NAME.f32."""

import sys

from daw import Track


def main() -> None:
    track = Track()
    track.plugin.load_vst3_preset(sys.argv[1])
    track.bounce(1)[0].astype("<f4").tofile("before.f32")
    track.plugin.open_editor()
    track.bounce(1)[0].astype("<f4").tofile("after.f32")


if __name__ == "__main__":
    main()
