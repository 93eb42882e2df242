//! Describes a display to Home Assistant, as one device with several entities.

use lcdd_client::{Display, DisplayInfo, Result};
use serde_json::{Value, json};

use super::Control;

pub struct Device {
    pub display: Display,
    /// As it is spelt in topics.
    pub name: String,
    /// The topic and the payload that make it known.
    pub announcement: (String, String),
    /// What its topics start with.
    base: String,
}

/// The setting that makes a display brighter.
pub enum Dimmer {
    Backlight,
    Contrast,
}

impl Control {
    pub(super) fn status_topic(&self) -> String {
        format!("{}/status", self.topic)
    }

    /// It lists the displays that answer.
    pub(super) fn displays_topic(&self) -> String {
        format!("{}/displays", self.topic)
    }
}

impl Device {
    pub async fn read(display: Display, control: &Control) -> Result<Self> {
        let (info, buttons) = (display.info().await?, display.buttons().await?);
        let name = info.name.replace(['/', '+', '#'], "_");
        let base = format!("{}/{name}", control.topic);
        let id = id(&base);
        let place = control.topic.rsplit('/').next().unwrap_or_default();
        let is_listed = format!("{} in value_json", json!(name));
        let mut config = json!({
            "device": {
                "identifiers": [id],
                "name": format!("{place} {}", info.name),
                "model": info.module,
            },
            "origin": { "name": "lcdd", "sw_version": env!("CARGO_PKG_VERSION") },
            "availability_mode": "all",
            "availability": [
                { "topic": control.status_topic() },
                {
                    "topic": control.displays_topic(),
                    "value_template": format!("{{{{ 'online' if {is_listed} else 'offline' }}}}"),
                },
            ],
        });
        for (key, mut entity) in entities(&base, &info, &buttons) {
            entity["unique_id"] = format!("{id}_{key}").into();
            config["components"][key] = entity;
        }
        let topic = format!("{}/device/{id}/config", control.discovery_prefix);
        Ok(Self {
            announcement: (topic, config.to_string()),
            display,
            name,
            base,
        })
    }

    pub fn topic(&self, end: &str) -> String {
        format!("{}/{end}", self.base)
    }
}

impl Dimmer {
    /// That of the display, with its level. An LCD's contrast is no brightness.
    pub fn of(info: &DisplayInfo) -> Option<(Self, i32)> {
        match (info.backlight, info.contrast) {
            (Some(level), _) => Some((Self::Backlight, level)),
            (_, Some(level)) if info.emissive => Some((Self::Contrast, level)),
            _ => None,
        }
    }
}

/// A short hash of `text`, for the places that allow only ASCII letters and digits.
pub fn id(text: &str) -> String {
    format!("lcdd{:08x}", crc32fast::hash(text.as_bytes()))
}

/// Each with its key.
fn entities(base: &str, info: &DisplayInfo, buttons: &[String]) -> Vec<(String, Value)> {
    let topic = |end: &str| format!("{base}/{end}");
    let command = |platform: &str, name: &str, end: &str| json!({ "platform": platform, "name": name, "command_topic": topic(end) });
    let event = |name: &str, end: &str, kinds: &[&str]| json!({ "platform": "event", "name": name, "state_topic": topic(end), "event_types": kinds });
    let mut light = command("light", "Screen", "power/set");
    light["state_topic"] = topic("power").into();
    if Dimmer::of(info).is_some() {
        light["brightness_command_topic"] = topic("brightness/set").into();
        light["brightness_state_topic"] = topic("brightness").into();
        light["brightness_scale"] = 100.into();
    }
    let mut entities = vec![
        ("notify".into(), command("notify", "Notification", "notify")),
        ("next".into(), command("button", "Next page", "next")),
        ("screen".into(), light),
    ];
    for name in buttons {
        let (title, end) = (format!("Button {name}"), format!("button/{name}"));
        entities.push((id(name), event(&title, &end, &["press", "hold", "release"])));
    }
    if info.capabilities.iter().any(|it| it == "knob") {
        entities.push(("knob".into(), event("Knob", "knob", &["left", "right"])));
    }
    entities
}
