"""Runs Home Assistant's core with its MQTT integration alone, for control.rs.

Usage: home_assistant.py FOLDER PORT USER PASSWORD

Each line of stdin is an action, as JSON: [domain, action, data]. Each new state of an entity is a
line on stderr, among Home Assistant's warnings. It stops at the end of stdin.
"""

import asyncio
import json
import socket
import sys
from pathlib import Path

from homeassistant import bootstrap, config_entries, core, loader
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core_config import async_process_ha_core_config
from homeassistant.setup import async_setup_component

FOLDER, PORT, USER, PASSWORD = sys.argv[1:]
# They serve the web pages, and would listen on every interface and look for the machine's address.
LEFT_OUT = ["http", "file_upload", "repairs", "websocket_api"]


def stay_on_loopback(event: str, arguments: tuple) -> None:
    if event in ("socket.connect", "socket.sendto"):
        if arguments[0].family != socket.AF_UNIX and arguments[1][0] != "127.0.0.1":
            raise PermissionError(f"{event} to {arguments[1]}")
    elif event == "socket.getaddrinfo" and arguments[0] != "127.0.0.1":
        raise PermissionError(f"a look-up of {arguments[0]}")


@core.callback
def tell(event: core.Event) -> None:
    if state := event.data["new_state"]:
        details = [state.attributes.get(name) for name in ("brightness", "event_type")]
        print("state", state.entity_id, state.state, *filter(None, details), file=sys.stderr)


async def add_broker(hass: core.HomeAssistant) -> None:
    """Fills in the form that a user gets."""
    form = await hass.config_entries.flow.async_init("mqtt", context={"source": "user"})
    answers = {
        "broker": "127.0.0.1",
        "port": int(PORT),
        "username": USER,
        "password": PASSWORD,
        "other_settings": {"set_client_cert": False, "set_ca_cert": "off"},
    }
    result = await hass.config_entries.flow.async_configure(form["flow_id"], answers)
    assert result["type"] == "create_entry", result


async def main() -> None:
    Path(FOLDER).mkdir(exist_ok=True)
    Path(FOLDER, "configuration.yaml").touch()
    hass = core.HomeAssistant(FOLDER)
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    assert await bootstrap.async_load_base_functionality(hass)
    await async_process_ha_core_config(hass, {})
    for name in LEFT_OUT:
        hass.config.components.add(name)
    hass.bus.async_listen(EVENT_STATE_CHANGED, tell)
    assert await async_setup_component(hass, "mqtt", {})
    await hass.async_start()
    if not hass.config_entries.async_entries("mqtt"):
        await add_broker(hass)
    while line := await asyncio.to_thread(sys.stdin.readline):
        await hass.services.async_call(*json.loads(line), blocking=True)
    await hass.async_stop()


sys.addaudithook(stay_on_loopback)
asyncio.run(main())
