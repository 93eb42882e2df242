//! The operations of `Draw`, and their form on the bus.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use zbus::{Signature, Type};

use crate::dict::{Dict, Keys};
use crate::{Area, Bitmap, BitmapOptions, GraphOptions, ShapeOptions, TextOptions, hint};

/// One step of a `Draw` call. Positions are pixels or cells, as the display counts them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Op {
    /// Blanks an area.
    Clear(Area),
    /// Replaces everything with text, as `ShowText` does.
    ShowText {
        /// What to draw.
        text: String,
        /// How to set it.
        options: TextOptions,
    },
    /// Draws text over what is there, as `DrawText` does.
    Text {
        /// The top left corner.
        at: (i32, i32),
        /// What to draw.
        text: String,
        /// How to set it.
        options: TextOptions,
    },
    /// Replaces one row of text, as `SetLine` does.
    Row {
        /// Counted from 0.
        row: i32,
        /// What to draw.
        text: String,
        /// How to set it.
        options: TextOptions,
    },
    /// Draws a picture, as `DrawBitmap` does.
    Bitmap {
        /// The top left corner.
        at: (i32, i32),
        /// What to draw.
        bitmap: Bitmap,
        /// How to draw it.
        options: BitmapOptions,
    },
    /// Draws a straight line.
    Line {
        /// One end.
        from: (i32, i32),
        /// The other end.
        to: (i32, i32),
        /// How to draw it.
        options: ShapeOptions,
    },
    /// Draws a rectangle.
    Rectangle {
        /// Its outer edge.
        area: Area,
        /// How to draw it.
        options: ShapeOptions,
    },
    /// Draws a circle.
    Circle {
        /// Its centre.
        center: (i32, i32),
        /// Pixels from the centre to the outer edge.
        radius: i32,
        /// How to draw it.
        options: ShapeOptions,
    },
    /// Replaces an area with a bar.
    Bar {
        /// What a full bar covers.
        area: Area,
        /// How full it is.
        value: f64,
        /// How to draw it.
        options: GraphOptions,
    },
    /// Replaces an area with a small graph.
    Sparkline {
        /// What the graph covers.
        area: Area,
        /// Oldest first. Where they do not all fit, the newest show. NaN is a gap.
        values: Vec<f64>,
        /// How to draw it.
        options: GraphOptions,
    },
}

const NAMES: &[&str] = &[
    "clear",
    "show-text",
    "text",
    "bitmap",
    "line",
    "rectangle",
    "circle",
    "bar",
    "sparkline",
];

impl Op {
    fn take(name: &str, dict: &mut Dict) -> Result<Self, String> {
        Ok(match name {
            "clear" => Self::Clear(Keys::take(dict)?),
            "show-text" => Self::ShowText {
                text: dict.require("text")?,
                options: Keys::take(dict)?,
            },
            "text" => {
                let text = dict.require("text")?;
                let options = Keys::take(dict)?;
                match dict.take("row")? {
                    Some(row) => Self::Row { row, text, options },
                    None => Self::Text {
                        at: corner(dict)?,
                        text,
                        options,
                    },
                }
            }
            "bitmap" => Self::Bitmap {
                at: corner(dict)?,
                bitmap: Bitmap::new(
                    dict.require("width")?,
                    dict.require("height")?,
                    dict.require("format")?,
                    dict.require("data")?,
                )
                .map_err(|error| error.for_decoder())?,
                options: Keys::take(dict)?,
            },
            "line" => Self::Line {
                from: (dict.require("x1")?, dict.require("y1")?),
                to: (dict.require("x2")?, dict.require("y2")?),
                options: Keys::take(dict)?,
            },
            "rectangle" => Self::Rectangle {
                area: Keys::take(dict)?,
                options: Keys::take(dict)?,
            },
            "circle" => Self::Circle {
                center: (dict.require("x")?, dict.require("y")?),
                radius: dict.require("radius")?,
                options: Keys::take(dict)?,
            },
            "bar" => Self::Bar {
                area: Keys::take(dict)?,
                value: dict.require("value")?,
                options: Keys::take(dict)?,
            },
            "sparkline" => Self::Sparkline {
                area: Keys::take(dict)?,
                values: dict.require("values")?,
                options: Keys::take(dict)?,
            },
            _ => return Err(hint::unknown("operation", name, NAMES)),
        })
    }

    /// Fills `dict`, and returns the operation's name.
    fn put(&self, dict: &mut Dict) -> &'static str {
        match self {
            Self::Clear(area) => {
                area.put(dict);
                "clear"
            }
            Self::ShowText { text, options } => {
                dict.put("text", text);
                options.put(dict);
                "show-text"
            }
            Self::Text { at, text, options } => {
                put_point(dict, ["x", "y"], *at);
                dict.put("text", text);
                options.put(dict);
                "text"
            }
            Self::Row { row, text, options } => {
                dict.put("row", row);
                dict.put("text", text);
                options.put(dict);
                "text"
            }
            Self::Bitmap {
                at,
                bitmap,
                options,
            } => {
                put_point(dict, ["x", "y"], *at);
                put_point(dict, ["width", "height"], (bitmap.width(), bitmap.height()));
                dict.put("format", &bitmap.format());
                dict.put("data", &bitmap.data().to_vec());
                options.put(dict);
                "bitmap"
            }
            Self::Line { from, to, options } => {
                put_point(dict, ["x1", "y1"], *from);
                put_point(dict, ["x2", "y2"], *to);
                options.put(dict);
                "line"
            }
            Self::Rectangle { area, options } => {
                area.put(dict);
                options.put(dict);
                "rectangle"
            }
            Self::Circle {
                center,
                radius,
                options,
            } => {
                put_point(dict, ["x", "y"], *center);
                dict.put("radius", radius);
                options.put(dict);
                "circle"
            }
            Self::Bar {
                area,
                value,
                options,
            } => {
                area.put(dict);
                dict.put("value", value);
                options.put(dict);
                "bar"
            }
            Self::Sparkline {
                area,
                values,
                options,
            } => {
                area.put(dict);
                dict.put("values", values);
                options.put(dict);
                "sparkline"
            }
        }
    }
}

fn corner(dict: &mut Dict) -> Result<(i32, i32), String> {
    Ok((dict.take("x")?.unwrap_or(0), dict.take("y")?.unwrap_or(0)))
}

fn put_point(dict: &mut Dict, keys: [&str; 2], point: (i32, i32)) {
    dict.put(keys[0], &point.0);
    dict.put(keys[1], &point.1);
}

impl Type for Op {
    const SIGNATURE: &'static Signature = <(&str, Dict)>::SIGNATURE;
}

impl Serialize for Op {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut dict = Dict::default();
        let name = self.put(&mut dict);
        (name, dict).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Op {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, dict) = <(&str, Dict)>::deserialize(deserializer)?;
        dict.read(|dict| Self::take(name, dict))
            .map_err(|problem| match NAMES.contains(&name) {
                true => de::Error::custom(format_args!("operation \"{name}\": {problem}")),
                false => de::Error::custom(problem),
            })
    }
}
