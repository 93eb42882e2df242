#!/usr/bin/python3
"""A menu for a display with buttons named up, down and ok, or a knob. It prints the choice."""

import sys

import lcdd

CHOICES = sys.argv[1:] or ["Tea", "Coffee", "Water"]
STEPS = {"up": -1, "down": 1}

display = lcdd.Display()
chosen = 0
with display.layer(name="menu", priority=10) as layer, display.input() as events:
    while True:
        lines = [("> " if n == chosen else "  ") + choice for n, choice in enumerate(CHOICES)]
        first = max(0, chosen + 1 - display.rows)
        layer.text("\n".join(lines[first : first + display.rows]), wrap=False)

        event = events.get()
        if event == lcdd.Button("ok", pressed=True):
            break
        if isinstance(event, lcdd.Knob):
            chosen += event.steps
        elif isinstance(event, lcdd.Button) and event.pressed:
            chosen += STEPS.get(event.name, 0)
        chosen %= len(CHOICES)
print(CHOICES[chosen])
