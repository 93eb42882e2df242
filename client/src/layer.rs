//! A layer that a program owns.

use std::ops::Deref;

use lcdd_protocol::names::LAYER;

use crate::object::Object;
use crate::{Canvas, Error, Input, LayerInfo, LayerOptions, Result, Updates};

/// A region of a display with a [`Canvas`] of its own. Dropping it closes it, unless it was made
/// with `keep`.
#[derive(Debug)]
#[must_use = "a layer closes when it is dropped"]
pub struct Layer {
    canvas: Canvas,
    close_on_drop: bool,
}

impl Layer {
    pub(crate) fn new(object: Object, options: &LayerOptions) -> Self {
        Self {
            canvas: Canvas { object },
            close_on_drop: options.keep != Some(true),
        }
    }

    /// Where the layer lies, and its present state.
    pub async fn info(&self) -> Result<LayerInfo> {
        let properties = self.object.get_all(LAYER).await?;
        LayerInfo::read(&self.object.path, properties)
    }

    /// Shows or hides the layer. It keeps its picture.
    pub async fn set_visible(&self, visible: bool) -> Result<()> {
        self.object.set(LAYER, "Visible", visible.into()).await
    }

    /// Holds the display at this backlight, from 0 to 100, until the layer ends or `None` is set.
    /// It is never saved. Of several layers, one that shows wins, and then the highest.
    pub async fn set_backlight(&self, level: Option<i32>) -> Result<()> {
        let level = level.unwrap_or(-1);
        self.object.set(LAYER, "Backlight", level.into()).await
    }

    /// Whether any of it is in the picture: drawn on, visible, at its turn and not wholly covered.
    pub async fn is_showing(&self) -> Result<bool> {
        self.object.get(LAYER, "Showing").await
    }

    /// Waits until [`is_showing`](Self::is_showing) equals `showing`. Fails if the layer closes.
    pub async fn wait_for_showing(&self, showing: bool) -> Result<()> {
        if self.is_showing().await? == showing {
            return Ok(());
        }
        let (layer, mut changes) = (
            self.object.if_running(),
            Updates::of_properties(&self.object).await?,
        );
        while layer.get::<bool>(LAYER, "Showing").await? != showing {
            changes.changed().await;
        }
        Ok(())
    }

    /// Follows the display's buttons and knob, but only while this layer shows.
    pub async fn input(&self) -> Result<Input> {
        Input::while_showing(&self.object).await
    }

    /// Waits until the layer is gone: closed, timed out, or lost with its display or the daemon. It
    /// does not start a daemon that has stopped.
    pub async fn wait_for_close(&self) -> Result<()> {
        let mut changes = Updates::of_properties(&self.object).await?;
        loop {
            match self.object.if_running().get_all(LAYER).await {
                Ok(_) => changes.changed().await,
                Err(Error::NotFound(_) | Error::NotRunning) => return Ok(()),
                Err(error) => return Err(error),
            };
        }
    }

    /// Closes the layer, even a kept one. What it covered comes back.
    pub async fn close(mut self) -> Result<()> {
        self.close_on_drop = false;
        self.object.call(LAYER.name, "Close", &()).await
    }
}

impl Deref for Layer {
    type Target = Canvas;

    fn deref(&self) -> &Canvas {
        &self.canvas
    }
}

impl Drop for Layer {
    fn drop(&mut self) {
        if self.close_on_drop
            && let Ok(call) = self.object.if_running().message(LAYER.name, "Close", &())
        {
            self.object.calls.call_and_forget(call);
        }
    }
}
