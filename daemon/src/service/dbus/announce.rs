//! Signals. Anyone on the bus can hear them, so none carries what a display shows.
//!
//! Changes are found by comparing with what was last announced, so no code that makes one has to
//! remember to tell.

use std::collections::BTreeMap;

use lcdd_protocol::names::{self, Interface, ROOT};

use super::object::{LAYER_INTERFACES, display_interfaces, layer_path};
use super::properties::{self, Properties, by_interface, object_path};
use super::{OBJECT_MANAGER, Outbox, PROPERTIES, display, layer};
use crate::font::Fonts;
use crate::scene::LayerId;
use crate::service::display::Display;
use crate::service::displays::Displays;

/// What listeners know of a display.
#[derive(Default)]
pub struct Announced {
    display: Properties,
    layers: BTreeMap<LayerId, Properties>,
    layers_revision: Option<u64>,
}

pub fn displays(displays: &Displays, outbox: &mut Outbox) {
    let mut list = properties::manager(displays);
    list.retain(|&name, _| name == "Displays");
    changed(ROOT, names::MANAGER, list, outbox);
}

pub fn display_added(display: &mut Display, fonts: &Fonts, outbox: &mut Outbox) {
    display.announced.display = display::properties(display, fonts);
    added(
        display.path.clone(),
        display_interfaces(display),
        display::properties(display, fonts),
        outbox,
    );
}

pub fn display_removed(display: &Display, outbox: &mut Outbox) {
    for &id in display.announced.layers.keys() {
        removed(layer_path(display, id), LAYER_INTERFACES, outbox);
    }
    removed(display.path.clone(), display_interfaces(display), outbox);
}

/// New font files may change the fonts, and with them the rows and columns.
pub fn after_reload(display: &mut Display, fonts: &Fonts, outbox: &mut Outbox) {
    let now = display::properties(display, fonts);
    differences(
        &display.path,
        names::DISPLAY,
        &mut display.announced.display,
        now,
        outbox,
    );
}

pub fn updated(display: &Display, outbox: &mut Outbox) {
    outbox.signal(&display.path, names::DISPLAY.name, "Updated", &());
}

pub fn changes(display: &mut Display, outbox: &mut Outbox) {
    let revision = Some(display.scene.layers.revision());
    let mut layers = None;
    if std::mem::replace(&mut display.announced.layers_revision, revision) != revision {
        layer_changes(display, outbox);
        layers = Some(("Layers", display::layers(display)));
    }
    let now = display::status(display).into_iter().chain(layers);
    differences(
        &display.path,
        names::DISPLAY,
        &mut display.announced.display,
        now,
        outbox,
    );
}

fn layer_changes(display: &mut Display, outbox: &mut Outbox) {
    let mut before = std::mem::take(&mut display.announced.layers);
    let mut now = BTreeMap::new();
    for layer in display.scene.layers.all() {
        let (path, properties) = (layer_path(display, layer.id), layer::properties(layer));
        match before.remove(&layer.id) {
            Some(mut known) => differences(&path, names::LAYER, &mut known, properties, outbox),
            None => added(path, LAYER_INTERFACES, properties, outbox),
        }
        now.insert(layer.id, layer::properties(layer));
    }
    for id in before.into_keys() {
        removed(layer_path(display, id), LAYER_INTERFACES, outbox);
    }
    display.announced.layers = now;
}

fn differences(
    path: &str,
    interface: Interface,
    known: &mut Properties,
    now: impl IntoIterator<Item = (&'static str, zbus::Variant<'static>)>,
    outbox: &mut Outbox,
) {
    let different: Properties = now
        .into_iter()
        .filter(|(name, value)| known.get(name) != Some(value))
        .collect();
    if !different.is_empty() {
        known.extend(different.clone());
        changed(path, interface, different, outbox);
    }
}

fn changed(path: &str, interface: Interface, properties: Properties, outbox: &mut Outbox) {
    let invalidated: &[&str] = &[];
    outbox.signal(
        path,
        PROPERTIES,
        "PropertiesChanged",
        &(interface.name, properties, invalidated),
    );
}

fn added(path: String, interfaces: &[Interface], properties: Properties, outbox: &mut Outbox) {
    let body = (object_path(path), by_interface(interfaces, properties));
    outbox.signal(ROOT, OBJECT_MANAGER, "InterfacesAdded", &body);
}

fn removed(path: String, interfaces: &[Interface], outbox: &mut Outbox) {
    let names: Vec<&str> = interfaces.iter().map(|interface| interface.name).collect();
    outbox.signal(
        ROOT,
        OBJECT_MANAGER,
        "InterfacesRemoved",
        &(object_path(path), names),
    );
}
