"""Works a running Wavefolk with python-osc. The arguments are the ports that it listens on and sends to."""

import socket
import struct
import sys
import time
from collections.abc import Callable
from typing import Any

from pythonosc.dispatcher import Dispatcher
from pythonosc.osc_server import BlockingOSCUDPServer
from pythonosc.udp_client import SimpleUDPClient

PATIENCE_SECONDS = 60


def nested_packets() -> list[bytes]:
    """Arrays and bundles, each as deep as a datagram has room for."""
    bundle = b""
    for _ in range(3000):
        bundle = b"#bundle\0" + bytes(8) + (struct.pack(">i", len(bundle)) + bundle if bundle else b"")
    return [b"/a\0\0," + b"[" * 30_000 + b"]" * 30_000 + bytes(3), bundle]


def main() -> None:
    heard: list[tuple[Any, ...]] = []
    dispatcher = Dispatcher()
    dispatcher.set_default_handler(lambda *message: heard.append(message))
    server = BlockingOSCUDPServer(("127.0.0.1", int(sys.argv[2])), dispatcher)
    server.timeout = 0.1
    client = SimpleUDPClient("127.0.0.1", int(sys.argv[1]))

    def wait_until(what: str, holds: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not holds():
            assert time.monotonic() < deadline, f"waited in vain until {what}; the last messages were {heard[-8:]}"
            server.handle_request()

    def expect(*message: object) -> None:
        heard.clear()
        wait_until(f"{message} came", lambda: message in heard)

    expect("/wavefolk/drone/position", 16, 16, 0)
    with socket.socket(type=socket.SOCK_DGRAM) as raw:
        for packet in nested_packets():
            raw.sendto(packet, ("127.0.0.1", int(sys.argv[1])))
    client.send_message("/wavefolk/bee/add", ['synth("sine").time(1/8).pitch(72).gain(0.5);', 3, 4.5])
    expect("/wavefolk/bee/position", 3, 4.5, 0)
    expect("/wavefolk/bee/hit", 72, 0.5, 0)
    client.send_message("/wavefolk/bee/move", [20.0, 8.0])
    expect("/wavefolk/bee/position", 20, 8, 0)
    client.send_message("/wavefolk/bee/code", "x = world.goal;")
    client.send_message("/wavefolk/world/set", ["goal", 7])
    expect("/wavefolk/bee/position", 7, 8, 0)

    client.send_message("/wavefolk/bee/remove", [])
    client.send_message("/wavefolk/keepsake/add", [1, 2])
    expect("/wavefolk/keepsake/position", 1, 2, 0)
    heard.clear()
    wait_until("more positions came", lambda: len(heard) > 30)
    assert not any(message[0] == "/wavefolk/bee/position" for message in heard)


if __name__ == "__main__":
    main()
