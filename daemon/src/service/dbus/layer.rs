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
        Some(connection) if *connection == call.sender => return Ok(()),
        None if callers.user(&call.sender).await? == owner.user => return Ok(()),
        Some(_) => "another connection".to_owned(),
        None => format!("user {}", owner.user),
    };
    Err(ErrorKind::AccessDenied.because(format!(
        "this layer belongs to {whose}; make your own with CreateLayer"
    )))
}

pub fn call(call: &Call, display: &mut Display, id: LayerId) -> Answer {
    if call.member != "Close" {
        return Err(call.unknown_method());
    }
    call.arguments::<()>()?;
    display.scene.layers.close_where(|layer| layer.id == id);
    Ok(call.reply(&()))
}

pub fn properties(layer: &Layer) -> Properties {
    Properties::from([
        ("Name", layer.name.clone().into()),
        ("User", layer.owner.user.cast_signed().into()),
        ("Keep", layer.is_kept().into()),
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
    let (layers, flag) = (&mut display.scene.layers, || written::<bool>(name, value));
    let level = || held_level(name, written(name, value)?);
    match name {
        "Priority" => written(name, value).map(|new| layers.change(id, |it| it.priority = new)),
        "Visible" => flag().map(|new| layers.change(id, |it| it.visible = new)),
        "Dark" => flag().map(|new| layers.change(id, |it| it.dark = new)),
        "LeavePicture" => flag().map(|new| layers.change(id, |it| it.leaves_picture = new)),
        "Contrast" => level().map(|new| layers.change(id, |it| it.contrast = new)),
        _ => level().map(|new| layers.change(id, |it| it.backlight = new)),
    }?;
    // These change the screen, but not its picture.
    if matches!(name, "Dark" | "Contrast" | "Backlight") {
        display.idle.note(Activity::Change, Instant::now());
    }
    Ok(())
}
