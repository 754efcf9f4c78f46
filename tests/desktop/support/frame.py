"""What a user does outside the page, on an X display that has no window manager.

usage: frame.py close|left|right TITLE

`close` presses the close button of the window with that title. `left` and `right` press one of the
two buttons along the bottom of a message box. The status is 1 if no such window is shown.
"""

import sys

from Xlib import X
from Xlib.display import Display
from Xlib.ext.xtest import fake_input
from Xlib.protocol.event import ClientMessage

action, title = sys.argv[1:]
display = Display()
for window in display.screen().root.query_tree().children:
    if window.get_wm_name() != title or window.get_attributes().map_state != X.IsViewable:
        continue
    if action == "close":
        protocols, delete = map(display.intern_atom, ["WM_PROTOCOLS", "WM_DELETE_WINDOW"])
        window.send_event(ClientMessage(window=window, client_type=protocols, data=(32, [delete, 0, 0, 0, 0])))
    else:
        box = window.get_geometry()
        across = {"left": 1, "right": 3}[action] * box.width // 4
        fake_input(display, X.MotionNotify, x=box.x + across, y=box.y + box.height - 12)
        fake_input(display, X.ButtonPress, 1)
        fake_input(display, X.ButtonRelease, 1)
    display.sync()
    sys.exit(0)
sys.exit(1)
