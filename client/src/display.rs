//! One display: its settings, its picture and its layers.

use std::collections::BTreeMap;
use std::ops::Deref;

use lcdd_protocol::names::{DISPLAY, EMULATOR, INPUT, LAYER, ROOT};
use zbus::{ObjectPath, OwnedObjectPath, Variant};

use crate::canvas::{check_string, check_text};
use crate::object::Object;
use crate::{
    Bitmap, Canvas, Client, DisplayInfo, Error, Format, Input, Layer, LayerInfo, LayerOptions,
    NotifyOptions, Result, TextOptions, Tunable, Updates,
};

/// One display. What is drawn on it, through [`Canvas`], stays after the program exits.
#[derive(Debug, Clone)]
pub struct Display {
    canvas: Canvas,
}

impl Display {
    pub(crate) fn new(object: Object) -> Self {
        let canvas = Canvas { object };
        Self { canvas }
    }

    /// The connection that it was found on.
    pub fn client(&self) -> Client {
        let manager = self.object.at(ROOT);
        Client { manager }
    }

    /// What the display is, and its present state and settings.
    pub async fn info(&self) -> Result<DisplayInfo> {
        DisplayInfo::read(self.object.get_all(DISPLAY).await?)
    }

    /// Sets the contrast, from 0 to 100. 50 is the module's nominal voltage.
    pub async fn set_contrast(&self, level: i32) -> Result<()> {
        self.object.set(DISPLAY, "Contrast", level.into()).await
    }

    /// Sets the backlight, from 0 to 100.
    pub async fn set_backlight(&self, level: i32) -> Result<()> {
        self.object.set(DISPLAY, "Backlight", level.into()).await
    }

    /// Shows the picture as its negative, or not.
    pub async fn set_inverted(&self, inverted: bool) -> Result<()> {
        self.object.set(DISPLAY, "Inverted", inverted.into()).await
    }

    /// Turns the display on or off.
    pub async fn set_powered(&self, powered: bool) -> Result<()> {
        self.object.set(DISPLAY, "Powered", powered.into()).await
    }

    /// Starts the controller again and redraws.
    pub async fn reset(&self) -> Result<()> {
        self.object.call(DISPLAY.name, "Reset", &()).await
    }

    /// The tuning keys that only a look at the real screen can settle.
    pub async fn tunables(&self) -> Result<Vec<Tunable>> {
        let rows: Vec<(String, String, Vec<String>)> = self.object.get(DISPLAY, "Tunables").await?;
        let tunable = |(key, value, choices)| Tunable {
            key,
            value,
            choices,
        };
        Ok(rows.into_iter().map(tunable).collect())
    }

    /// Applies keys of the config's `tuning` table at once, all or none, until the next reload. Only
    /// root may. Each value is written as in the config file, where quotes may be left out.
    pub async fn tune(&self, tuning: &[(&str, &str)]) -> Result<()> {
        let mut keys = BTreeMap::new();
        for &(key, value) in tuning {
            check_string(key).and(check_string(value))?;
            keys.insert(key, Variant::from(value));
        }
        match self.object.call(DISPLAY.name, "Tune", &keys).await {
            // Joining the group, which is the usual advice, would not help.
            Err(Error::AccessDenied(_)) => Err(Error::AccessDenied(
                "only root may tune a display; use sudo".into(),
            )),
            outcome => outcome,
        }
    }

    /// The picture as its viewer sees it, in [`Format::Gray8`].
    pub async fn snapshot(&self) -> Result<Bitmap> {
        let (width, height, data): (i32, i32, serde_bytes::ByteBuf) =
            self.object.call(DISPLAY.name, "Snapshot", &()).await?;
        Ok(Bitmap::new(width, height, Format::Gray8, data.into_vec())?)
    }

    /// The rows of a character display.
    pub async fn read_text(&self) -> Result<Vec<String>> {
        self.object.call(DISPLAY.name, "ReadText", &()).await
    }

    /// The width and height of the smallest box in which [`Canvas::draw_text`] shows all of the
    /// text, in pixels or cells. The options `width` and `height` matter only to `wrap` and `fit`.
    pub async fn measure_text(&self, text: &str, options: &TextOptions) -> Result<(i32, i32)> {
        check_text(text, options)?;
        let arguments = (text, options);
        self.object
            .call(DISPLAY.name, "MeasureText", &arguments)
            .await
    }

    /// Follows the changes on the screen from now on. The stream ends when the display, the daemon
    /// or the bus goes away. Nothing piles up at the bus, even while the program is stopped.
    pub async fn updates(&self) -> Result<Updates> {
        Updates::of_screen(&self.object).await
    }

    /// A stream with an item whenever its [`info`](Self::info) may have changed, or it may have gone.
    pub async fn changes(&self) -> Result<Updates> {
        Updates::of_properties(&self.object).await
    }

    /// The names of its buttons. A display may have none.
    pub async fn buttons(&self) -> Result<Vec<String>> {
        let capabilities: Vec<String> = self.object.get(DISPLAY, "Capabilities").await?;
        match capabilities.iter().any(|name| name == "buttons") {
            true => self.object.get(INPUT, "Buttons").await,
            false => Ok(Vec::new()),
        }
    }

    /// Follows its buttons and its knob from now on, also those that a later config adds. The knob
    /// turns no pages until the stream is dropped.
    pub async fn input(&self) -> Result<Input> {
        Input::follow(&self.object, true).await
    }

    /// As [`input`](Self::input), but the knob goes on turning pages.
    pub async fn observe_input(&self) -> Result<Input> {
        Input::follow(&self.object, false).await
    }

    /// Presses or releases a button of a simulated display.
    pub async fn simulate_button(&self, name: &str, pressed: bool) -> Result<()> {
        check_string(name)?;
        let method = if pressed { "Press" } else { "Release" };
        self.object.call(EMULATOR.name, method, &name).await
    }

    /// Turns the knob of a simulated display by so many clicks. Clockwise is positive.
    pub async fn simulate_turn(&self, steps: i32) -> Result<()> {
        self.object.call(EMULATOR.name, "Turn", &steps).await
    }

    /// Shows text on top of everything for a while. Several queue.
    pub async fn notify(&self, text: &str, options: &NotifyOptions) -> Result<()> {
        check_text(text, &options.text)?;
        let arguments = (text, options);
        self.object.call(DISPLAY.name, "Notify", &arguments).await
    }

    /// Makes a layer, which shows from its first drawing on. With `keep`, returns the user's layer
    /// of that name if there is one.
    pub async fn create_layer(&self, options: &LayerOptions) -> Result<Layer> {
        options.name.as_deref().map_or(Ok(()), check_string)?;
        let creating = self.object.call(DISPLAY.name, "CreateLayer", options);
        let path: OwnedObjectPath = creating.await?;
        Ok(Layer::new(self.object.at(&path), options))
    }

    /// The layers of all programs, lowest first.
    pub async fn layers(&self) -> Result<Vec<LayerInfo>> {
        let paths: Vec<OwnedObjectPath> = self.object.get(DISPLAY, "Layers").await?;
        let mut layers = Vec::new();
        for path in paths {
            match self.object.at(&path).get_all(LAYER).await {
                Ok(properties) => layers.push(LayerInfo::read(&path, properties)?),
                // It closed after it was listed.
                Err(Error::NotFound(_)) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(layers)
    }

    /// Closes the layer with this [`number`](LayerInfo::number), if it belongs to a program of the
    /// same Unix user. Root may close anyone's.
    pub async fn close_layer(&self, number: u64) -> Result<()> {
        let path = format!("{}/layers/{number}", self.object.path);
        let path = ObjectPath::try_from(path).map_err(Error::from_zbus)?;
        self.object.call(DISPLAY.name, "CloseLayer", &path).await
    }

    /// Ends the notification that shows, or else turns to the next page.
    pub async fn next_page(&self) -> Result<()> {
        self.object.call(DISPLAY.name, "NextPage", &()).await
    }
}

impl Deref for Display {
    type Target = Canvas;

    fn deref(&self) -> &Canvas {
        &self.canvas
    }
}
