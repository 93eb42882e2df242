//! `Introspect`, served from the same files that document the interfaces.

use std::collections::BTreeSet;

use lcdd_protocol::names;

use super::{Answer, Call, Object};
use crate::service::displays::Displays;

const ON_EVERY_OBJECT: &str = include_str!("standard.xml");
const ON_THE_MANAGER: &str = include_str!("object-manager.xml");

/// D-Bus lets a call leave out the interface. No two of ours share a method's name.
pub fn interface_with(method: &str) -> Option<&'static str> {
    let tag = format!("<method name=\"{method}\"");
    let ours = [names::CANVAS, names::DISPLAY, names::LAYER, names::EMULATOR]
        .map(|interface| interface.xml);
    let mut files = ours.into_iter().chain([ON_EVERY_OBJECT, ON_THE_MANAGER]);
    let (before, _) = files.find_map(|xml| xml.split_once(&tag))?;
    before
        .rsplit_once("<interface name=\"")?
        .1
        .split('"')
        .next()
}

pub fn call(call: &Call, object: Object, displays: &Displays) -> Answer {
    if call.member() != "Introspect" {
        return Err(call.unknown_method());
    }
    let mut xml = format!("<node>\n{ON_EVERY_OBJECT}");
    if object == Object::Manager {
        xml += ON_THE_MANAGER;
    }
    for interface in object.interfaces(displays) {
        let inside = interface
            .xml
            .split_once("<node>\n")
            .and_then(|(_, rest)| rest.rsplit_once("</node>"));
        xml += inside.map_or("", |(inside, _)| inside);
    }
    let prefix = format!("{}/", call.path().trim_end_matches('/'));
    let objects = Object::all(displays);
    let below = objects
        .iter()
        .filter_map(|(path, _)| path.strip_prefix(&prefix)?.split('/').next());
    for child in below.collect::<BTreeSet<_>>() {
        xml += &format!("  <node name=\"{child}\"/>\n");
    }
    Ok(call.reply(&(xml + "</node>\n")))
}
