//! `org.lcdd.Lcd1.Canvas`: every method is a list of operations, or a wait for the screen.

use std::time::Instant;

use lcdd_protocol::{Area, Bitmap, BitmapOptions, Op};
use lcdd_scene::{LayerId, show_text};

use super::call::{Answer, Call};
use super::waiting::{PendingCall, Waiting};
use crate::service::display::Display;

type BitmapArguments<'a> = (i32, i32, i32, i32, &'a str, &'a [u8], BitmapOptions);

pub fn call(
    call: &Call,
    display: &mut Display,
    layer: Option<LayerId>,
    waiting: &mut Waiting,
) -> Answer {
    let now = Instant::now();
    let ops = match call.member.as_str() {
        "Clear" => call.arguments().map(|()| vec![Op::Clear(Area::new())])?,
        "ShowText" => call
            .arguments()
            .map(|(text, options)| show_text(text, options))?,
        "SetLine" => call
            .arguments()
            .map(|(row, text, options)| vec![Op::Row { row, text, options }])?,
        "DrawText" => call.arguments().map(|(x, y, text, options)| {
            vec![Op::Text {
                at: (x, y),
                text,
                options,
            }]
        })?,
        "DrawBitmap" => {
            let (x, y, width, height, format, data, options): BitmapArguments = call.arguments()?;
            let bitmap = Bitmap::new(width, height, format.parse()?, data.to_vec())?;
            vec![Op::Bitmap {
                at: (x, y),
                bitmap,
                options,
            }]
        }
        "Draw" => call.arguments()?,
        "Flush" => return waiting.add(call, PendingCall::Flush, display),
        _ => return Err(call.unknown_method()),
    };
    display.scene.draw(layer, &ops, now)?;
    Ok(call.reply(&()))
}
