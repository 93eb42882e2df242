//! A layer that a program owns.

use std::ops::Deref;

use lcdd_protocol::names::LAYER;

use crate::durable::State;
use crate::object::{Object, PROPERTIES};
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
        LayerInfo::read(&self.object.path(), properties)
    }

    /// Moves the layer up or down: higher covers lower.
    pub async fn set_priority(&self, priority: i32) -> Result<()> {
        self.remember(|state| state.options.priority = Some(priority));
        self.object.set(LAYER, "Priority", priority.into()).await
    }

    /// Shows or hides the layer. It keeps its picture.
    pub async fn set_visible(&self, visible: bool) -> Result<()> {
        self.remember(|state| state.visible = visible);
        self.object.set(LAYER, "Visible", visible.into()).await
    }

    /// Holds the display at this contrast, from 0 to 100, until the layer ends or `None` is set.
    /// It is never saved. Of several layers, one that shows wins, and then the highest.
    pub async fn set_contrast(&self, level: Option<i32>) -> Result<()> {
        let level = level.unwrap_or(-1);
        self.object.set(LAYER, "Contrast", level.into()).await?;
        self.remember(|state| state.options.contrast = Some(level));
        Ok(())
    }

    /// As [`set_contrast`](Self::set_contrast), for the backlight.
    pub async fn set_backlight(&self, level: Option<i32>) -> Result<()> {
        let level = level.unwrap_or(-1);
        self.object.set(LAYER, "Backlight", level.into()).await?;
        self.remember(|state| state.options.backlight = Some(level));
        Ok(())
    }

    /// Whether the panel is off and unlit while the layer shows.
    pub async fn set_dark(&self, dark: bool) -> Result<()> {
        self.remember(|state| state.options.dark = Some(dark));
        self.object.set(LAYER, "Dark", dark.into()).await
    }

    /// Whether its picture is copied to the display's own canvas when it ends.
    pub async fn set_leave_picture(&self, leave: bool) -> Result<()> {
        self.remember(|state| state.options.leave_picture = Some(leave));
        self.object.set(LAYER, "LeavePicture", leave.into()).await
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
        let mut changes =
            Updates::while_present(&self.object, PROPERTIES, "PropertiesChanged").await?;
        while self.is_showing().await? != showing {
            if !changes.changed().await {
                return Err(Error::NotFound(
                    "the layer is closed; make a new one".into(),
                ));
            }
        }
        Ok(())
    }

    /// Follows the display's buttons and knob, but only while this layer shows. It does not follow
    /// a durable layer that is made again.
    pub async fn input(&self) -> Result<Input> {
        Input::while_showing(&self.object).await
    }

    /// Waits until the layer is gone: closed, timed out, or lost with its display or the daemon. It
    /// does not start a daemon that has stopped.
    pub async fn wait_for_close(&self) -> Result<()> {
        loop {
            let mut changes =
                Updates::while_present(&self.object, PROPERTIES, "PropertiesChanged").await?;
            if !self.object.exists().await? {
                return Ok(());
            }
            // A reload may take the layer off the bus and put it back, so look again.
            while changes.changed().await {}
        }
    }

    /// Closes the layer, even a kept one. What it covered comes back.
    pub async fn close(mut self) -> Result<()> {
        self.close_on_drop = false;
        self.remember(|state| state.is_closed = true);
        match self.object.call(LAYER.name, "Close", &()).await {
            Err(Error::NotFound(_) | Error::NotRunning) if self.object.durable().is_some() => {
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn remember(&self, change: impl FnOnce(&mut State)) {
        if let Some(durable) = self.object.durable() {
            change(&mut durable.state());
        }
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
        if self.close_on_drop {
            self.remember(|state| state.is_closed = true);
            self.object.call_and_forget(LAYER.name, "Close");
        }
    }
}
