//! A value as a bar or a graph, on either kind of display.

use lcdd_client::{Direction, GraphOptions, Op, TextOptions};
use lcdd_images::surface::CELL;

use super::charts;
use super::frame::Frame;
use super::raster::Raster;
use crate::dashboard::page::Gauge;
use crate::dashboard::rect::Rect;
use crate::dashboard::screen::Screen;
use crate::dashboard::values::history::{History, extremes};
use crate::dashboard::values::update::Update;

/// In each empty cell of a bar. The usual character ROMs have it.
const TRACK: &str = "·";

pub fn bar(mut area: Rect, gauge: &Gauge, screen: Screen, values: &mut Update) -> Frame {
    let share = match (values.number(&gauge.source), limits(gauge, values)) {
        (Some(number), [Some(min), Some(max)]) if min < max => charts::share(number, (min, max)),
        _ => 0.0,
    };
    if !screen.is_character {
        return picture(area, charts::bar(area, share, screen), screen);
    }
    // In whole pixels, so that a change too small to see sends nothing.
    let pixels = (share * f64::from(area.width * CELL[0])).round();
    let filled = area.cut_left((pixels / f64::from(CELL[0])).ceil() as i32);
    let options = GraphOptions::new().max(filled.width * CELL[0]);
    let bar = Op::Bar {
        area: filled.into(),
        value: pixels,
        options: options.direction(Direction::Right),
    };
    let line = TRACK.repeat(area.width as usize) + "\n";
    let track = Op::Text {
        at: (area.x, area.y),
        text: line.repeat(area.height as usize),
        options: TextOptions::new().width(area.width).height(area.height),
    };
    let mut frame = Frame::default();
    frame.add(filled, bar);
    frame.add(area, track);
    frame
}

pub fn graph(mut area: Rect, gauge: &Gauge, screen: Screen, values: &mut Update) -> Frame {
    let (columns, extremes) = match &gauge.span {
        Some(span) => (
            values.history(span, |history, now| history.columns(area.width as u64, now)),
            values.history(span, History::extremes),
        ),
        None if screen.is_character => {
            let numbers = values.recent(&gauge.source, area.width as usize);
            area = area.cut_right(numbers.len() as i32);
            (
                numbers.iter().copied().map(Some).collect(),
                extremes(numbers.into_iter()),
            )
        }
        None => {
            let numbers = values.recent(&gauge.source, charts::points(area));
            (
                charts::spread(area, &numbers),
                extremes(numbers.into_iter()),
            )
        }
    };
    let [min, max] = limits(gauge, values);
    let range = charts::range(extremes, min, max);
    let share = |column: Option<f64>| Some(charts::share(column?, range));
    let shares = Vec::from_iter(columns.into_iter().map(share));
    if !screen.is_character {
        return picture(area, charts::graph(area, &shares, screen), screen);
    }
    let mut frame = Frame::default();
    for part in shares.split(Option::is_none) {
        let place = area.cut_left(part.len() as i32);
        area.cut_left(1);
        let sparkline = Op::Sparkline {
            area: place.into(),
            values: part.iter().flatten().copied().collect(),
            options: GraphOptions::new().min(0).max(1),
        };
        frame.add(place, sparkline);
    }
    frame
}

fn limits(gauge: &Gauge, values: &mut Update) -> [Option<f64>; 2] {
    [&gauge.min, &gauge.max].map(|limit| limit.as_ref()?.get(values))
}

fn picture(area: Rect, raster: Raster, screen: Screen) -> Frame {
    let mut frame = Frame::default();
    if let Some(op) = raster.into_op(area, screen) {
        frame.add(area, op);
    }
    frame
}
