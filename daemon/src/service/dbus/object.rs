//! The tree of objects, and its introspection.

use std::collections::BTreeSet;

use lcdd_protocol::names::{self, Interface, ROOT};
use lcdd_protocol::{Error, ErrorKind, hint};
use lcdd_scene::LayerId;

use super::call::{Answer, Call};
use super::interfaces::{
    INTROSPECTABLE, OBJECT_MANAGER, OBJECT_MANAGER_XML, PEER, PROPERTIES, STANDARD_XML,
};
use crate::service::display::Display;
use crate::service::displays::Displays;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Object {
    /// Only there to lead to others.
    Folder,
    Manager,
    /// By its place in the config.
    Display(usize),
    Layer(usize, LayerId),
}

impl Object {
    pub fn at(path: &str, displays: &Displays) -> Option<Self> {
        let Some(rest) = path.strip_prefix(ROOT) else {
            return ["/", "/org", "/org/lcdd"]
                .contains(&path)
                .then_some(Self::Folder);
        };
        match rest {
            "" => return Some(Self::Manager),
            "/displays" => return Some(Self::Folder),
            _ => {}
        }
        displays
            .all
            .iter()
            .enumerate()
            .find_map(|(index, display)| match path.strip_prefix(&display.path)? {
                "" => Some(Self::Display(index)),
                "/layers" => Some(Self::Folder),
                _ => Some(Self::Layer(index, layer_at(path, display)?)),
            })
    }

    /// Every object but the folders, with its path.
    pub fn all(displays: &Displays) -> Vec<(String, Self)> {
        let mut objects = vec![(ROOT.to_owned(), Self::Manager)];
        for (index, display) in displays.all.iter().enumerate() {
            objects.push((display.path.clone(), Self::Display(index)));
            let layers = display.scene.layers.all().iter();
            objects.extend(
                layers.map(|layer| (layer_path(display, layer.id), Self::Layer(index, layer.id))),
            );
        }
        objects
    }

    /// lcdd's own, without the standard ones.
    pub fn interfaces(self, displays: &Displays) -> Vec<Interface> {
        match self {
            Self::Folder => Vec::new(),
            Self::Manager => vec![names::MANAGER],
            Self::Display(index) => display_interfaces(&displays.all[index]),
            Self::Layer(..) => LAYER_INTERFACES.to_vec(),
        }
    }

    pub fn has_interface(self, name: &str, displays: &Displays) -> bool {
        match name {
            INTROSPECTABLE | PEER | PROPERTIES => true,
            OBJECT_MANAGER => self == Self::Manager,
            _ => self.interfaces(displays).iter().any(|own| own.name == name),
        }
    }

    pub fn unknown_interface(self, name: &str, displays: &Displays) -> Error {
        let known: Vec<_> = self
            .interfaces(displays)
            .iter()
            .map(|interface| interface.name)
            .collect();
        ErrorKind::UnknownInterface.because(hint::unknown("interface", name, &known))
    }
}

pub const LAYER_INTERFACES: &[Interface] = &[names::LAYER, names::CANVAS];

pub fn display_interfaces(display: &Display) -> Vec<Interface> {
    let mut interfaces = vec![names::DISPLAY, names::CANVAS];
    interfaces.extend(display.config.inputs.is_some().then_some(names::INPUT));
    interfaces.extend(display.config.simulate.then_some(names::EMULATOR));
    interfaces
}

pub fn layer_path(display: &Display, id: LayerId) -> String {
    format!("{}/layers/{}", display.path, display.layer_base + id)
}

pub fn layer_at(path: &str, display: &Display) -> Option<LayerId> {
    let digits = path.strip_prefix(&display.path)?.strip_prefix("/layers/")?;
    let number: u64 = digits.parse().ok().filter(|_| !digits.starts_with('0'))?;
    let id = number.checked_sub(display.layer_base)?;
    display.scene.layers.get(id).map(|layer| layer.id)
}

pub fn unknown(path: &str, displays: &Displays) -> Error {
    let problem = if path.contains("/layers/") {
        format!(
            "there is no layer {}; it was closed, its owner has gone, or lcdd was restarted",
            hint::quote(path)
        )
    } else {
        let known: Vec<_> = displays
            .all
            .iter()
            .map(|display| display.path.as_str())
            .collect();
        hint::unknown("object", path, &known)
    };
    ErrorKind::UnknownObject.because(problem)
}

/// Serves the same files that document the interfaces.
pub fn introspect(call: &Call, object: Object, displays: &Displays) -> Answer {
    if call.member != "Introspect" {
        return Err(call.unknown_method());
    }
    let mut xml = format!("<node>\n{STANDARD_XML}");
    if object == Object::Manager {
        xml += OBJECT_MANAGER_XML;
    }
    for interface in object.interfaces(displays) {
        let inside = interface
            .xml
            .split_once("<node>\n")
            .and_then(|(_, rest)| rest.rsplit_once("</node>"));
        xml += inside.map_or("", |(inside, _)| inside);
    }
    let prefix = format!("{}/", call.path.trim_end_matches('/'));
    let objects = Object::all(displays);
    let below = objects
        .iter()
        .filter_map(|(path, _)| path.strip_prefix(&prefix)?.split('/').next());
    for child in below.collect::<BTreeSet<_>>() {
        xml += &format!("  <node name=\"{child}\"/>\n");
    }
    Ok(call.reply(&(xml + "</node>\n")))
}
