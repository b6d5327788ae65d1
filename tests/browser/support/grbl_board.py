"""A Grbl 1.1 board on a pseudo-terminal, for one Z axis whose moves take no time.

Usage: grbl_board.py LINK [NUMBER=VALUE]...
LINK becomes the port. It prints "ready", and then "lit at Z" and "dark" as its light switches.
"""
import os
import re
import select
import sys
import time
import tty

RESET = 0x18
BANNER = "Grbl 1.1h ['$' for help]"


class Board:
    def __init__(self, port, settings):
        self.port = port
        self.settings = {"1": "255", "13": "0", "22": "1", "102": "1000", **settings}
        self.z_mm = -30.0
        self.locked = True
        self.held = False
        self.lit = False
        self.unread = ""
        self.dwell_ends_s = None

    def say(self, line):
        os.write(self.port, f"{line}\r\n".encode())

    def switch_light(self, lit):
        if lit != self.lit:
            print(f"lit at {self.z_mm:.3f}" if lit else "dark", flush=True)
        self.lit = lit

    def hear(self, byte):
        if byte == ord("?"):
            state = "Alarm" if self.locked else "Hold:0" if self.held else "Idle"
            self.say(f"<{state}|MPos:0.000,0.000,{self.z_mm:.3f}|FS:0,0|Ov:100,100,100>")
        elif byte in b"!~":
            self.held = byte == ord("!")
        elif byte == RESET:
            self.unread, self.dwell_ends_s, self.held = "", None, False
            self.switch_light(False)
            self.say(BANNER)
        elif byte < 0x80:
            self.unread += chr(byte)

    def obey(self, line):
        if line == "$I":
            self.say("[VER:1.1h.20190830:]")
        elif line == "$$":
            for number, value in self.settings.items():
                self.say(f"${number}={value}")
        elif line in ("$H", "$X"):
            self.locked = False
            self.z_mm = 0.0 if line == "$H" else self.z_mm
        elif self.locked:
            return self.say("error:9")
        elif line in ("M8", "M9"):
            self.switch_light(line == "M8")
        elif line.startswith("G4 P"):
            self.dwell_ends_s = time.monotonic() + float(line[4:])
            return None
        elif move := re.search(r"G1 .*Z(\S+)", line):
            self.z_mm = float(move[1])
        else:
            return self.say("error:20")
        return self.say("ok")

    def work(self):
        if self.dwell_ends_s is not None and time.monotonic() >= self.dwell_ends_s:
            self.dwell_ends_s = None
            self.say("ok")
        while self.dwell_ends_s is None and not self.held and "\n" in self.unread:
            line, self.unread = self.unread.split("\n", 1)
            self.obey(line)


def main():
    port, far_end = os.openpty()
    tty.setraw(far_end)
    os.symlink(os.ttyname(far_end), sys.argv[1] + ".new")
    os.replace(sys.argv[1] + ".new", sys.argv[1])
    board = Board(port, dict(word.split("=") for word in sys.argv[2:]))
    print("ready", flush=True)
    while True:
        if select.select([port], [], [], 0.01)[0]:
            for byte in os.read(port, 1024):
                board.hear(byte)
        board.work()


main()
