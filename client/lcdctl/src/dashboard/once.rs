//! `--once`: one page on the display itself.

use std::rc::Rc;

use lcdd_client::{Display, Result};
use lcdd_images::surface::Surface;

use super::config::Config;
use super::layout;
use super::paint::Painter;
use super::paint::frame::Frame;
use super::ruler::Ruler;
use super::screen::Screen;
use super::values::store::Store;
use super::values::update::Update;

/// Draws the page that would have the first turn, or else clears the display.
pub async fn draw(config: &Config, display: &Display, store: &Rc<Store>) -> Result<()> {
    let (surface, ruler) = (Surface::of(display.info().await?), Ruler::default());
    let has_temperature = layout::has_temperature(config);
    let lay_out = || layout::pages(config, Screen::of(&surface), has_temperature, &ruler);
    let mut pages = ruler.settle(display, lay_out).await?;
    pages.sort_by_key(|page| !page.schedule.is_urgent);
    let mut painters = Vec::from_iter(
        pages
            .iter()
            .map(|page| Painter::new(page, &surface, &ruler)),
    );
    loop {
        let mut values = Update::new(store);
        let first = pages
            .iter()
            .position(|page| page.schedule.is_due(&mut values) && !page.is_blank(&mut values));
        let frame = match first {
            Some(first) => painters[first].paint(display, &mut values).await?,
            None => Frame::default(),
        };
        if values.is_complete() {
            display.draw(&frame.whole()).await?;
            return display.flush().await;
        }
        values.changed().await;
    }
}
