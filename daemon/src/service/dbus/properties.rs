//! `org.freedesktop.DBus.Properties` and `GetManagedObjects`.

use std::collections::BTreeMap;

use lcdd_protocol::names::{self, Interface};
use lcdd_protocol::value::Value;
use lcdd_protocol::{Error, ErrorKind, hint};
use lcdd_scene::Layer;
use zbus::Variant;

use super::call::{Answer, Call};
use super::callers::Callers;
use super::object::{LAYER_INTERFACES, Object, display_interfaces};
use super::values::{Properties, object_path, object_paths};
use super::{display, layer};
use crate::service::display::Display;
use crate::service::displays::Displays;

/// Each of lcdd's own interfaces on an object, with its properties.
pub type ByInterface = BTreeMap<&'static str, Properties>;

/// Every writable property is one number. A large array would cost a variant for each item.
const MAX_BYTES: usize = 4096;

pub async fn call(
    call: &Call,
    object: Object,
    displays: &mut Displays,
    callers: &mut Callers,
) -> Answer {
    match call.member.as_str() {
        "GetAll" => Ok(call.reply(&of_interface(object, call.arguments()?, displays)?)),
        "Get" => {
            let (interface, name) = call.arguments()?;
            Ok(call.reply(find(&of_interface(object, interface, displays)?, name)?))
        }
        "Set" => set(call, object, displays, callers).await,
        _ => Err(call.unknown_method()),
    }
}

pub fn managed_objects(call: &Call, displays: &Displays) -> Answer {
    if call.member != "GetManagedObjects" {
        return Err(call.unknown_method());
    }
    let managed: BTreeMap<_, _> = Object::all(displays)
        .into_iter()
        .filter(|&(_, object)| object != Object::Manager)
        .map(|(path, object)| (object_path(path), of_object(object, displays)))
        .collect();
    Ok(call.reply(&managed))
}

pub fn manager(displays: &Displays) -> Properties {
    let paths = displays.all.iter().map(|display| display.path.clone());
    // With a byte replaced, a path that is not UTF-8 would name another file.
    let file = displays.config_file.as_ref().and_then(|path| path.to_str());
    Properties::from([
        ("ConfigFile", file.unwrap_or_default().to_owned().into()),
        ("Simulated", displays.simulated.into()),
        ("Version", env!("CARGO_PKG_VERSION").into()),
        ("Displays", object_paths(paths)),
    ])
}

pub fn of_display(display: &Display) -> ByInterface {
    let mut all = without_properties(&display_interfaces(display));
    all.insert(names::DISPLAY.name, display::properties(display));
    if let Some(input) = all.get_mut(names::INPUT.name) {
        let buttons = Vec::from_iter(display.button_names().map(str::to_owned));
        input.insert("Buttons", buttons.into());
    }
    all
}

pub fn of_layer(layer: &Layer) -> ByInterface {
    let mut all = without_properties(LAYER_INTERFACES);
    all.insert(names::LAYER.name, layer::properties(layer));
    all
}

async fn set(
    call: &Call,
    object: Object,
    displays: &mut Displays,
    callers: &mut Callers,
) -> Answer {
    let (interface, name, _): (&str, &str, Variant) = call.arguments_within(MAX_BYTES)?;
    find(&of_interface(object, interface, displays)?, name)?;
    let value = || {
        call.arguments::<(&str, &str, Value)>()
            .map(|(.., value)| value)
    };
    match object {
        Object::Display(index) if display::WRITABLE.contains(&name) => {
            display::set(
                &mut displays.all[index],
                name,
                &value()?,
                &mut displays.saved,
            )?;
        }
        Object::Layer(index, id) if layer::WRITABLE.contains(&name) => {
            layer::check_owner(call, &displays.all[index], id, callers).await?;
            layer::set(&mut displays.all[index], id, name, &value()?)?;
        }
        _ => return Err(ErrorKind::PropertyReadOnly.because(format!("{name} can only be read"))),
    }
    Ok(call.reply(&()))
}

fn without_properties(interfaces: &[Interface]) -> ByInterface {
    let empty = |interface: &Interface| (interface.name, Properties::new());
    interfaces.iter().map(empty).collect()
}

fn of_object(object: Object, displays: &Displays) -> ByInterface {
    match object {
        Object::Folder => ByInterface::new(),
        Object::Manager => [(names::MANAGER.name, manager(displays))].into(),
        Object::Display(index) => of_display(&displays.all[index]),
        Object::Layer(index, id) => {
            let layer = displays.all[index].scene.layers.get(id);
            layer.map(of_layer).unwrap_or_default()
        }
    }
}

/// An empty name stands for all interfaces.
fn of_interface(object: Object, name: &str, displays: &Displays) -> Result<Properties, Error> {
    if !name.is_empty() && !object.has_interface(name, displays) {
        return Err(object.unknown_interface(name, displays));
    }
    let mut all = of_object(object, displays);
    Ok(match name {
        "" => all.into_values().flatten().collect(),
        _ => all.remove(name).unwrap_or_default(),
    })
}

fn find<'a>(properties: &'a Properties, name: &str) -> Result<&'a Variant<'static>, Error> {
    properties.get(name).ok_or_else(|| {
        let known: Vec<&str> = properties.keys().copied().collect();
        ErrorKind::UnknownProperty.because(hint::unknown("property", name, &known))
    })
}
