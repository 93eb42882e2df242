//! What a command draws on, and its size.

use std::ops::Deref;

use anyhow::{Result, ensure};
use lcdd_client::{Area, Canvas, Display, Error, Layer, TextOptions};
use lcdd_images::surface::Surface;

/// What a drawing command draws on: the display, or the layer that `--layer` names.
pub struct Target {
    pub display: Display,
    pub layer: Option<Layer>,
}

impl Target {
    pub async fn surface(&self) -> Result<Surface> {
        let mut surface = Surface::of(self.display.info().await?);
        if let Some(layer) = &self.layer {
            let layer = layer.info().await?;
            surface.size = [layer.width, layer.height];
        }
        Ok(surface)
    }

    /// The pixels or cells that `text` takes in `font`, or in the default one.
    pub async fn measure(&self, text: &str, font: Option<&str>) -> Result<(i32, i32)> {
        let mut options = TextOptions::new();
        options.font = font.map(str::to_owned);
        Ok(self.display.measure_text(text, &options).await?)
    }

    /// The area of a row of text, counted from 0.
    pub async fn row_area(&self, row: u16) -> Result<Area> {
        let (row, (_, height)) = (i32::from(row), self.measure("", None).await?);
        let last = (self.surface().await?.size[1] / height).max(1) - 1;
        ensure!(row <= last, "there is no row {row}; the last is {last}");
        Ok(Area::new().y(row * height).height(height))
    }

    /// Asks the display, since the layer may have timed out by now.
    pub async fn flush(&self) -> Result<(), Error> {
        self.display.flush().await
    }

    /// Waits for the screen between two frames of a long run, which an outage must not end.
    pub async fn keep_pace(&self) -> Result<()> {
        match self.flush().await {
            Err(Error::Offline(_)) => Ok(()),
            result => Ok(result?),
        }
    }
}

impl Deref for Target {
    type Target = Canvas;

    fn deref(&self) -> &Canvas {
        self.layer.as_deref().unwrap_or(&self.display)
    }
}
