"""Prints the left knee's angle and gait phase from a Sinew stream.

    python3 examples/receiver.py 9870
    sinew record --device demo --model lower-body --stream udp://127.0.0.1:9870
"""

import json
import socket
import sys

# A computer that has stopped cannot say that its data is stale, so a receiver needs its own limit.
TIMEOUT_S = 0.1


def describe(receiver: socket.socket) -> str:
    try:
        frame = json.loads(receiver.recv(65536))
    except TimeoutError:
        return "no data"
    if not frame["valid"]:
        return "not valid"
    phase = "not walking" if frame["phase_l"] is None else f"{100 * frame['phase_l']:.0f} % of the stride"
    return f"{frame['time_s']:.2f} s: knee {frame['knee_l_flexion_deg']:.1f} deg, {phase}"


def main() -> None:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", int(sys.argv[1]) if len(sys.argv) > 1 else 9870))
        receiver.settimeout(TIMEOUT_S)
        said = f"listening on udp://127.0.0.1:{receiver.getsockname()[1]}"
        print(said, flush=True)
        while True:
            if (line := describe(receiver)) != said:
                print(said := line, flush=True)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        pass
