//! The signals that tell of objects, properties and input.
//!
//! Changes are found by comparing with what was last announced, so no code that makes one has to
//! remember to tell.

use std::collections::BTreeMap;

use lcdd_protocol::names::{self, ROOT};
use zbus::Variant;

use super::interfaces::{OBJECT_MANAGER, PROPERTIES};
use super::object::{LAYER_INTERFACES, layer_path};
use super::outbox::Outbox;
use super::properties::{self, ByInterface};
use super::values::{Properties, object_path};
use super::{display, layer};
use crate::input::InputEvent;
use crate::service::display::Display;
use crate::service::displays::Displays;

/// What listeners know of a display.
pub struct Announced {
    pub path: String,
    properties: ByInterface,
    layer_base: u64,
    /// By path.
    layers: BTreeMap<String, Properties>,
    layers_revision: Option<u64>,
}

impl Announced {
    pub fn arrival(display: &Display, outbox: &mut Outbox) -> Self {
        let properties = properties::of_display(display);
        added(&display.path, &properties, outbox);
        Self {
            path: display.path.clone(),
            properties,
            layer_base: display.layer_base,
            layers: BTreeMap::new(),
            layers_revision: None,
        }
    }

    pub fn departure(&self, outbox: &mut Outbox) {
        for path in self.layers.keys() {
            removed(path, LAYER_INTERFACES.iter().map(|it| it.name), outbox);
        }
        removed(&self.path, self.properties.keys().copied(), outbox);
    }

    /// After a reload, any property may differ. The object stays unless it has other interfaces
    /// now, or has lost its picture.
    pub fn reconfigured(&mut self, display: &Display, outbox: &mut Outbox) {
        let mut known = self.properties.clone();
        let now = properties::of_display(display);
        if self.layer_base != display.layer_base || !known.keys().eq(now.keys()) {
            self.departure(outbox);
            *self = Self::arrival(display, outbox);
        }
        // Even for a new object, since a plain proxy follows its path and only this signal.
        for (&interface, properties) in &now {
            let known = known.entry(interface).or_default();
            differences(&self.path, interface, known, properties.clone(), outbox);
        }
        self.properties = now;
    }

    /// Announces what any call or any frame may have changed.
    pub fn changes(&mut self, display: &Display, outbox: &mut Outbox) {
        let revision = Some(display.scene.layers.revision());
        let mut layers = None;
        if std::mem::replace(&mut self.layers_revision, revision) != revision {
            self.layer_changes(display, outbox);
            layers = Some(("Layers", display::layers(display)));
        }
        let known = self.properties.entry(names::DISPLAY.name).or_default();
        let now = display::status(display).into_iter().chain(layers);
        differences(&self.path, names::DISPLAY.name, known, now, outbox);
    }

    fn layer_changes(&mut self, display: &Display, outbox: &mut Outbox) {
        let mut before = std::mem::take(&mut self.layers);
        for layer in display.scene.layers.all() {
            let (path, now) = (layer_path(display, layer.id), layer::properties(layer));
            match before.remove(&path) {
                Some(mut known) => {
                    differences(&path, names::LAYER.name, &mut known, now.clone(), outbox);
                }
                None => added(&path, &properties::of_layer(layer), outbox),
            }
            self.layers.insert(path, now);
        }
        for path in before.keys() {
            removed(path, LAYER_INTERFACES.iter().map(|it| it.name), outbox);
        }
    }
}

pub fn displays(displays: &Displays, outbox: &mut Outbox) {
    let mut list = properties::manager(displays);
    list.retain(|&name, _| name == "Displays");
    changed(ROOT, names::MANAGER.name, list, outbox);
}

pub fn input(display: &Display, event: InputEvent, outbox: &mut Outbox) {
    let (path, input) = (&display.path, names::INPUT.name);
    let name = |index| display.button_names().nth(index).unwrap_or_default();
    match event {
        InputEvent::Button { index, pressed } => {
            outbox.signal(path, input, "Button", &(name(index), pressed))
        }
        InputEvent::Hold { index } => outbox.signal(path, input, "Hold", &name(index)),
        InputEvent::Knob { steps } => outbox.signal(path, input, "Knob", &steps),
    }
}

fn differences(
    path: &str,
    interface: &str,
    known: &mut Properties,
    now: impl IntoIterator<Item = (&'static str, Variant<'static>)>,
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

fn changed(path: &str, interface: &str, properties: Properties, outbox: &mut Outbox) {
    let invalidated: &[&str] = &[];
    let body = (interface, properties, invalidated);
    outbox.signal(path, PROPERTIES, "PropertiesChanged", &body);
}

fn added(path: &str, properties: &ByInterface, outbox: &mut Outbox) {
    let body = (object_path(path.to_owned()), properties);
    outbox.signal(ROOT, OBJECT_MANAGER, "InterfacesAdded", &body);
}

fn removed(path: &str, interfaces: impl Iterator<Item = &'static str>, outbox: &mut Outbox) {
    let body = (object_path(path.to_owned()), Vec::from_iter(interfaces));
    outbox.signal(ROOT, OBJECT_MANAGER, "InterfacesRemoved", &body);
}
