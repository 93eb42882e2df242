//! A panel as `lcdd --modules` and `lcdctl --json modules` print it.

use serde_json::{Value, json};

use super::guide::guides;
use crate::panel::{Panel, PanelKind};

pub fn listing(panel: &Panel) -> Value {
    let controller = panel.controller;
    let (kind, levels) = match panel.kind {
        PanelKind::Graphic { grey, .. } => ("graphic", if grey { 16 } else { 2 }),
        PanelKind::Character => ("character", 2),
    };
    json!({
        "name": panel.name,
        "description": panel.description,
        "controller": controller.name,
        "kind": kind,
        // In pixels, or in characters.
        "width": panel.size.0,
        "height": panel.size.1,
        "levels": levels,
        "emissive": panel.appearance.emissive,
        // Whether a command sets its contrast, or its brightness.
        "contrast": controller.has_contrast,
        "confirmed_by": panel.confirmed_by,
        // The usual one first.
        "wirings": guides(panel),
    })
}
