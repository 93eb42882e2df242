//! A panel as `lcdd --modules` and `lcdctl --json modules` print it.

use serde::Serialize;

use super::guide::{Guide, guides};
use crate::panel::{Panel, PanelKind};

#[derive(Debug, Serialize)]
pub struct Listing {
    name: &'static str,
    description: &'static str,
    controller: &'static str,
    /// `graphic` or `character`.
    kind: &'static str,
    /// In pixels, or in characters.
    width: i32,
    height: i32,
    levels: u8,
    emissive: bool,
    /// Whether a command sets its contrast, or its brightness.
    contrast: bool,
    confirmed_by: Option<&'static str>,
    /// The usual one first.
    wirings: Vec<Guide>,
}

pub fn listing(panel: &Panel) -> Listing {
    let controller = panel.controller;
    let (kind, levels) = match panel.kind {
        PanelKind::Graphic { grey, .. } => ("graphic", if grey { 16 } else { 2 }),
        PanelKind::Character => ("character", 2),
    };
    Listing {
        name: panel.name,
        description: panel.description,
        controller: controller.name,
        kind,
        width: panel.size.0,
        height: panel.size.1,
        levels,
        emissive: panel.appearance.emissive,
        contrast: controller.has_contrast,
        confirmed_by: panel.confirmed_by,
        wirings: guides(panel),
    }
}
