//! `org.lcdd.Lcd1.Display`.

use std::time::Instant;

use lcdd_hardware::config::backpack_name;
use lcdd_hardware::transport::TransportConfig;
use lcdd_picture::{CELL_HEIGHT, CELL_WIDTH};
use lcdd_protocol::value::Value;
use lcdd_protocol::{Error, ErrorKind, Kind, LayerOptions, NotifyOptions};
use lcdd_scene::canvas::Medium;
use lcdd_scene::{Owner, Sender};
use zbus::{ObjectPath, Variant};

use super::call::{Answer, Call};
use super::callers::{Callers, ROOT_USER};
use super::object::{layer_at, layer_path};
use super::values::{Properties, object_path, object_paths, written};
use super::waiting::{PendingCall, Waiting};
use crate::config::Activity;
use crate::service::display::Display;
use crate::settings::Saved;

pub const WRITABLE: &[&str] = &["Contrast", "Backlight", "Inverted", "Powered"];

pub async fn call(
    call: &Call,
    display: &mut Display,
    callers: &mut Callers,
    waiting: &mut Waiting,
) -> Answer {
    let now = Instant::now();
    match call.member.as_str() {
        "Snapshot" => return waiting.add(call, PendingCall::Snapshot, display),
        "ReadText" if display.config.module.is_graphic() => {
            return Err(ErrorKind::NotSupported
                .because("a graphic display keeps pixels, not text; use Snapshot"));
        }
        "ReadText" => return waiting.add(call, PendingCall::ReadText, display),
        "MeasureText" => {
            let (text, options) = call.arguments()?;
            return Ok(call.reply(&display.scene.measure(text, &options)?));
        }
        "Reset" => call.arguments().map(|()| display.reset())?,
        "NextPage" => call
            .arguments()
            .map(|()| display.scene.turn_pages(1, now))?,
        "Notify" => {
            let (text, options): (&str, NotifyOptions) = call.arguments()?;
            // A caller that has left has no user. Its text still shows, as if it had no tag.
            let sender = Sender {
                user: callers.user(&call.sender).await.ok(),
                connection: call.sender.clone(),
            };
            display.scene.notify_from(sender, text, options, now)?;
        }
        "CreateLayer" => {
            let options: LayerOptions = call.arguments()?;
            let owner = match options.keep {
                Some(true) => Owner {
                    user: callers.user(&call.sender).await?,
                    connection: None,
                },
                _ => Owner {
                    user: callers.watch(&call.sender).await?,
                    connection: Some(call.sender.clone()),
                },
            };
            let id = display.scene.layers.create(owner, &options, now)?;
            return Ok(call.reply(&object_path(layer_path(display, id))));
        }
        "CloseLayer" => {
            let path: ObjectPath = call.arguments()?;
            close_layer(display, &path, callers.user(&call.sender).await?)?;
        }
        _ => return Err(call.unknown_method()),
    }
    Ok(call.reply(&()))
}

fn close_layer(display: &mut Display, path: &str, user: u32) -> Result<(), Error> {
    let layer = layer_at(path, display).and_then(|id| display.scene.layers.get(id));
    let layer = layer.ok_or_else(|| {
        ErrorKind::InvalidArgs.because("this display has no such layer; see its Layers")
    })?;
    let (id, owner) = (layer.id, layer.owner.user);
    if user != owner && user != ROOT_USER {
        let problem =
            format!("this layer belongs to user {owner}; close it as that user or as root");
        return Err(ErrorKind::AccessDenied.because(problem));
    }
    display.scene.layers.close_where(|layer| layer.id == id);
    Ok(())
}

pub fn properties(display: &Display) -> Properties {
    let (config, surface) = (&display.config, display.scene.surface());
    let (columns, rows) = surface.text_size(&display.scene.fonts);
    let (kind, pixels, grey, slots, font) = match &surface.medium {
        Medium::Pixels { grey, font, .. } => (Kind::Graphic, (1, 1), *grey, 0, font.as_str()),
        Medium::Cells { slots, .. } => (
            Kind::Character,
            (CELL_WIDTH, CELL_HEIGHT),
            false,
            *slots,
            "",
        ),
    };
    let is_graphic = kind == Kind::Graphic;
    let inputs = config.inputs.as_ref();
    let capabilities = [
        ("contrast", config.has_contrast()),
        ("backlight", config.backlight_output.is_some()),
        ("invert", is_graphic),
        ("power", true),
        ("shapes", is_graphic),
        ("grayscale", grey),
        ("glyphs", slots > 0),
        ("double-height", surface.has_double_height()),
        ("cursor", !is_graphic),
        (
            "buttons",
            inputs.is_some_and(|inputs| !inputs.buttons.is_empty()),
        ),
        ("knob", inputs.is_some_and(|inputs| inputs.knob.is_some())),
        ("simulated", config.simulate),
    ];
    let capabilities: Vec<&str> = capabilities
        .iter()
        .filter(|(_, has)| *has)
        .map(|(name, _)| *name)
        .collect();
    let screen = &config.module.appearance;
    let mut properties = Properties::from([
        ("Name", config.name.clone().into()),
        ("Module", config.module.name.into()),
        ("Kind", kind.as_str().into()),
        ("Width", (surface.width * pixels.0).into()),
        ("Height", (surface.height * pixels.1).into()),
        ("Columns", columns.into()),
        ("Rows", rows.into()),
        ("Levels", if grey { 16 } else { 2 }.into()),
        ("Capabilities", capabilities.into()),
        ("GlyphSlots", (slots as i32).into()),
        ("Font", font.to_owned().into()),
        ("Fonts", font_names(display)),
        ("Emissive", screen.driven_is_light().into()),
        ("DarkColor", screen.dark.into()),
        ("LightColor", screen.light.into()),
        ("DotPitch", config.oriented(screen.pitch).into()),
        ("ShiftMargin", display.idle.shift_margin().into()),
        ("Tunables", tunables(display)),
        ("Layers", layers(display)),
    ]);
    properties.extend(wiring(&config.wiring.transport));
    properties.extend(status(display));
    properties
}

fn wiring(transport: &TransportConfig) -> [(&'static str, Variant<'static>); 3] {
    let i2c = transport.i2c_target();
    // A simulated display may state no wiring. Scripts then find it on a Pi's usual bus.
    let bus = match (i2c, transport.spi_device()) {
        (Some(i2c), _) if i2c.device.is_absolute() => i2c.device.to_str(),
        (Some(_), _) => Some("/dev/i2c-1"),
        (None, Some(spi)) if spi.is_absolute() => spi.to_str(),
        (None, Some(_)) => Some("/dev/spidev0.0"),
        (None, None) => None,
    };
    let backpack = transport.backpack().map_or("", backpack_name);
    [
        ("Bus", bus.unwrap_or_default().to_owned().into()),
        (
            "Address",
            i2c.map_or(-1, |i2c| i32::from(i2c.address)).into(),
        ),
        ("Backpack", backpack.into()),
    ]
}

/// The properties that any call or any frame may change.
pub fn status(display: &Display) -> [(&'static str, Variant<'static>); 6] {
    let (config, settings) = (&display.config, display.settings);
    let level = |has_control, level: u8| if has_control { i32::from(level) } else { -1 }.into();
    [
        ("State", display.health.state.as_str().into()),
        ("LastError", display.last_error().to_owned().into()),
        ("Contrast", level(config.has_contrast(), settings.contrast)),
        (
            "Backlight",
            level(config.backlight_output.is_some(), settings.backlight),
        ),
        ("Inverted", settings.inverted.into()),
        ("Powered", display.is_powered.into()),
    ]
}

pub fn layers(display: &Display) -> Variant<'static> {
    object_paths(
        display
            .scene
            .layers
            .all()
            .iter()
            .map(|layer| layer_path(display, layer.id)),
    )
}

fn tunables(display: &Display) -> Variant<'static> {
    let all = display.config.setup.tunable.iter().cloned();
    Vec::from_iter(all.map(|tunable| (tunable.key, tunable.value, tunable.choices))).into()
}

fn font_names(display: &Display) -> Variant<'static> {
    let names = display.scene.fonts.names().into_iter();
    let names = names.filter(|_| display.config.module.is_graphic());
    names.map(str::to_owned).collect::<Vec<_>>().into()
}

/// `name` is one of [`WRITABLE`].
pub fn set(
    display: &mut Display,
    name: &str,
    value: &Value,
    saved: &mut Saved,
) -> Result<(), Error> {
    let (config, settings, now) = (&display.config, &mut display.settings, Instant::now());
    let id @ (_, module) = config.id();
    let unsupported = |reason: String| Err(ErrorKind::NotSupported.because(reason));
    match name {
        "Contrast" if !config.has_contrast() => {
            return unsupported(format!(
                "the {module} has no contrast command, only an analog input; turn its potentiometer, or \
                 drive the input from a PWM channel and set contrast_pwm in the config"
            ));
        }
        "Backlight" if config.backlight_output.is_none() => {
            return unsupported(format!(
                "no backlight is configured for this {module}; if it has one, set pins.backlight, \
                 backlight_pwm or backlight_device in the config"
            ));
        }
        "Inverted" if !config.module.is_graphic() && written(name, value)? => {
            return unsupported(format!(
                "the {module} draws its own characters and cannot invert them"
            ));
        }
        "Contrast" => {
            settings.contrast = percent(name, value)?;
            saved.remember(id, "contrast", settings.contrast, config.contrast, now);
        }
        "Backlight" => {
            settings.backlight = percent(name, value)?;
            saved.remember(id, "backlight", settings.backlight, config.backlight, now);
        }
        "Inverted" => {
            settings.inverted = written(name, value)?;
            saved.remember(id, "invert", settings.inverted, config.invert, now);
        }
        _ => settings.powered = written(name, value)?,
    }
    if name != "Inverted" {
        display.scene.switch_on(now);
    }
    match name {
        "Powered" => {
            display.idle.wake(now);
            display.scene.wake(now);
        }
        // A dimmed screen would not show the new level.
        "Contrast" | "Backlight" if display.is_powered => display.idle.wake(now),
        _ => display.idle.note(Activity::Change, now),
    }
    Ok(())
}

fn percent(name: &str, value: &Value) -> Result<u8, Error> {
    match written::<i32>(name, value)? {
        level @ 0..=100 => Ok(level as u8),
        level => {
            Err(ErrorKind::InvalidArgs.because(format!("{name} goes from 0 to 100, not {level}")))
        }
    }
}
