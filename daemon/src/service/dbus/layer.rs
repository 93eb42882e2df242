//! `org.lcdd.Lcd1.Layer`.

use std::time::Instant;

use lcdd_protocol::value::Value;
use lcdd_protocol::{Error, ErrorKind};
use lcdd_scene::{Layer, LayerId, held_level};

use super::call::{Answer, Call};
use super::callers::Callers;
use super::values::{Properties, written};
use crate::config::Activity;
use crate::service::display::Display;

pub const WRITABLE: &[&str] = &[
    "Priority",
    "Visible",
    "Contrast",
    "Backlight",
    "Dark",
    "LeavePicture",
];

pub async fn check_owner(
    call: &Call,
    display: &Display,
    id: LayerId,
    callers: &mut Callers,
) -> Result<(), Error> {
    let Some(owner) = display.scene.layers.get(id).map(|layer| &layer.owner) else {
        return Ok(());
    };
    let whose = match &owner.connection {
        Some(connection) if connection == call.sender() => return Ok(()),
        None if callers.user(call.sender()).await? == owner.user => return Ok(()),
        Some(_) => "another connection".to_owned(),
        None => format!("user {}", owner.user),
    };
    Err(ErrorKind::AccessDenied.because(format!(
        "this layer belongs to {whose}; make your own with CreateLayer"
    )))
}

pub fn call(call: &Call, display: &mut Display, id: LayerId) -> Answer {
    match call.member() {
        "Close" => call
            .arguments()
            .map(|()| display.scene.layers.close_where(|layer| layer.id == id))?,
        _ => return Err(call.unknown_method()),
    }
    Ok(call.reply(&()))
}

pub fn properties(layer: &Layer) -> Properties {
    Properties::from([
        ("Name", layer.name.clone().into()),
        ("User", layer.owner.user.cast_signed().into()),
        ("Keep", layer.owner.connection.is_none().into()),
        ("X", layer.area.x.into()),
        ("Y", layer.area.y.into()),
        ("Width", layer.area.width.into()),
        ("Height", layer.area.height.into()),
        ("Priority", layer.priority.into()),
        ("Visible", layer.visible.into()),
        ("Contrast", layer.contrast.map_or(-1, i32::from).into()),
        ("Backlight", layer.backlight.map_or(-1, i32::from).into()),
        ("Dark", layer.dark.into()),
        ("LeavePicture", layer.leaves_picture.into()),
        ("Showing", layer.showing.into()),
    ])
}

/// `name` is one of [`WRITABLE`].
pub fn set(display: &mut Display, id: LayerId, name: &str, value: &Value) -> Result<(), Error> {
    let layers = &mut display.scene.layers;
    match name {
        "Priority" => written(name, value)
            .map(|priority| layers.change(id, |layer| layer.priority = priority)),
        "Visible" => {
            written(name, value).map(|visible| layers.change(id, |layer| layer.visible = visible))
        }
        "Dark" => written(name, value).map(|dark| {
            layers.change(id, |layer| layer.dark = dark);
            display.idle.note(Activity::Change, Instant::now());
        }),
        "LeavePicture" => written(name, value)
            .map(|leaves| layers.change(id, |layer| layer.leaves_picture = leaves)),
        _ => {
            let level = held_level(name, written(name, value)?)?;
            layers.change(id, |layer| match name {
                "Contrast" => layer.contrast = level,
                _ => layer.backlight = level,
            });
            display.idle.note(Activity::Change, Instant::now());
            Ok(())
        }
    }
}
