//! One page on its layer: whether it takes turns, and its picture while it shows.

use std::convert::Infallible;
use std::pin::pin;
use std::rc::Rc;

use lcdd_client::{Display, Layer, LayerOptions, Result};

use super::paint::Painter;
use super::paint::frame::Frame;
use super::values::store::Store;
use super::values::update::Update;
use crate::target;

pub struct Turns<'a> {
    display: &'a Display,
    options: LayerOptions,
    layer: Rc<Layer>,
    painter: Painter<'a>,
    /// What the layer holds.
    frame: Frame,
    is_visible: bool,
    is_blank: bool,
}

impl<'a> Turns<'a> {
    pub async fn new(
        display: &'a Display,
        options: LayerOptions,
        painter: Painter<'a>,
    ) -> Result<Self> {
        let layer = display.create_layer(&options).await?;
        let is_visible = painter.layout.schedule.when.is_none();
        if !is_visible {
            layer.set_visible(false).await?;
        }
        // A page gets no turn until it has been drawn on.
        layer.clear().await?;
        Ok(Self {
            display,
            options,
            layer: layer.into(),
            painter,
            frame: Frame::default(),
            is_visible,
            is_blank: false,
        })
    }

    pub async fn run(mut self, store: &Rc<Store>) -> Result<Infallible> {
        loop {
            let layer = self.layer.clone();
            let is_showing = layer.is_showing().await?;
            let mut turn = pin!(layer.wait_for_showing(!is_showing));
            loop {
                let mut values = Update::new(store);
                self.update(is_showing, &mut values).await?;
                if !Rc::ptr_eq(&layer, &self.layer) {
                    break;
                }
                tokio::select! {
                    biased;
                    result = &mut turn => break result?,
                    () = values.changed() => {}
                }
            }
        }
    }

    /// A page that waits for its turn reads only what decides whether it gets one.
    async fn update(&mut self, is_showing: bool, values: &mut Update) -> Result<()> {
        let page = self.painter.layout;
        let is_due = page.schedule.is_due(values);
        if is_due && (is_showing || self.is_blank) {
            self.is_blank = page.is_blank(values);
        }
        let is_visible = is_due && !self.is_blank;
        if is_visible && !self.is_visible && page.schedule.is_urgent {
            self.cover_older_drawings().await?;
        }
        if is_visible && (is_showing || !self.is_visible) {
            let frame = self.painter.paint(self.display, values).await?;
            let changes = frame.since(&self.frame);
            if !changes.is_empty() {
                self.layer.draw(&changes).await?;
            }
            self.frame = frame;
        }
        if is_visible != self.is_visible {
            self.layer.set_visible(is_visible).await?;
            self.is_visible = is_visible;
        }
        Ok(())
    }

    /// A text from last week must not hide a warning. Only a new layer can be given a new time.
    async fn cover_older_drawings(&mut self) -> Result<()> {
        if let Some(since) = &mut self.options.give_way_since {
            *since = target::now();
            self.layer = self.display.create_layer(&self.options).await?.into();
            self.frame = Frame::default();
        }
        Ok(())
    }
}
